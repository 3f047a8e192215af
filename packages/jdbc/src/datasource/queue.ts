interface Link<T> {
  readonly item: T;
  next?: Link<T>;
}

/** First in, first out. Taking from the front of a long array or `Set` costs time in proportion to its length. */
export class Queue<T> {
  size = 0;
  #first: Link<T> | undefined;
  #last: Link<T> | undefined;

  get first(): T | undefined {
    return this.#first?.item;
  }

  push(item: T): void {
    const link = { item };
    if (this.#last) this.#last.next = link;
    else this.#first = link;
    this.#last = link;
    this.size++;
  }

  shift(): T | undefined {
    const link = this.#first;
    if (!link) return undefined;
    this.#first = link.next;
    if (--this.size === 0) this.#last = undefined;
    return link.item;
  }

  *[Symbol.iterator](): Iterator<T> {
    for (let link = this.#first; link; link = link.next) yield link.item;
  }
}
