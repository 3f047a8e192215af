import type { BindingResult, DataBinder } from '@vernal/validation';
import { Model, type RedirectAttributes, type SessionStatus } from '../view/model.js';

class Redirection implements RedirectAttributes {
  readonly attributes = new Map<string, string>();
  readonly flash = new Map<string, unknown>();

  addAttribute(name: string, value: string | number | boolean | bigint): this {
    this.attributes.set(name, String(value));
    return this;
  }

  addFlashAttribute(name: string, value: unknown): this {
    this.flash.set(name, value);
    return this;
  }
}

/** What the methods of a controller share while they serve one request. A plain REST handler never has one made. */
export class HandlerState implements SessionStatus {
  readonly model = new Model();
  readonly redirection = new Redirection();
  /** By the name of the model attribute. */
  readonly bindingResults = new Map<string, BindingResult>();
  /** For the `BindingResult` parameter that follows a bound one. */
  lastResult: BindingResult | undefined;
  /** For the `@InitBinder` method being called. */
  binder: DataBinder | undefined;
  /** For the `@ExceptionHandler` method being called. */
  caught: unknown;
  #complete = false;

  setComplete(): void {
    this.#complete = true;
  }

  isComplete(): boolean {
    return this.#complete;
  }
}
