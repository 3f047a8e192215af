/** Flat names and values, such as `pets[0].name=Rex`, seen as a tree. */
export interface TextNode {
  /** The values given under exactly this name: text, or uploaded files. */
  readonly values: readonly unknown[];
  /** Whether any name goes on beneath this one. */
  readonly nested: boolean;
  /** Whether the form said that it has this field, though it may have sent no value for it. */
  readonly marked?: boolean;
  /** The part that a declared field reads. */
  child(name: string): TextNode | undefined;
  /** All parts by key. With `whole`, each key is all the rest of a name, dots included, where the source allows that. */
  children(whole: boolean): ReadonlyMap<string, TextNode>;
  /** The node to read a list from. Lists are never merged from several sources. */
  asList(): TextNode;
}

/** A node of a form, or a value that stands alone. */
export class FormNode implements TextNode {
  readonly values: unknown[];
  marked = false;
  #children: Map<string, FormNode> | undefined;

  constructor(values: unknown[] = []) {
    this.values = values;
  }

  get nested(): boolean {
    return this.#children !== undefined;
  }

  child(name: string): FormNode | undefined {
    return this.#children?.get(name);
  }

  children(): ReadonlyMap<string, FormNode> {
    return this.#children ?? new Map();
  }

  asList(): this {
    return this;
  }

  reach(name: string): FormNode {
    let child = this.child(name);
    if (!child) (this.#children ??= new Map()).set(name, (child = new FormNode()));
    return child;
  }
}
