import type { View } from './view.js';

/** The values that a handler gives to its view. */
export class Model {
  readonly #attributes = new Map<string, unknown>();

  addAttribute(name: string, value: unknown): this {
    this.#attributes.set(name, value);
    return this;
  }

  addAllAttributes(attributes: Readonly<Record<string, unknown>>): this {
    for (const [name, value] of Object.entries(attributes)) this.#attributes.set(name, value);
    return this;
  }

  getAttribute<T = unknown>(name: string): T | undefined {
    return this.#attributes.get(name) as T | undefined;
  }

  containsAttribute(name: string): boolean {
    return this.#attributes.has(name);
  }

  /** The attributes themselves, not a copy. */
  asMap(): Map<string, unknown> {
    return this.#attributes;
  }
}

/** A view, or its name, together with its model. */
export class ModelAndView {
  readonly model = new Model();

  constructor(
    public view: string | View,
    model: Readonly<Record<string, unknown>> = {},
    public status?: number,
  ) {
    this.model.addAllAttributes(model);
  }

  addObject(name: string, value: unknown): this {
    this.model.addAttribute(name, value);
    return this;
  }
}

/** What a `redirect:` carries to the next page. */
export interface RedirectAttributes {
  /** Fills `{name}` in the target's path, or else is added to its query. */
  addAttribute(name: string, value: string | number | boolean | bigint): this;
  /** Reaches the model of the page that is redirected to, once, through the session. */
  addFlashAttribute(name: string, value: unknown): this;
}

/** Lets a handler end the conversation that `@SessionAttributes` keeps. */
export interface SessionStatus {
  setComplete(): void;
  isComplete(): boolean;
}
