import type { ObjectProvider } from '../../contracts/bean-factory.js';
import type { BeanRecord, Container } from '../model.js';
import { narrow, sortBeans } from './candidates.js';
import { isScoped, scopedProxy } from './supplies.js';

/** What a provider looks for. */
export interface BeanQuery {
  /** The name to prefer when no other rule chooses. */
  readonly name: string | undefined;
  candidates(): BeanRecord[];
  /** Gives one of the container's own objects, such as the environment, where no bean has the type. */
  readonly resolvable: (() => unknown) | undefined;
  /** The error for finding these in place of one bean. */
  fault(found: readonly BeanRecord[]): Error;
}

export class BeanProvider<T> implements ObjectProvider<T> {
  readonly #container: Container;
  readonly #query: BeanQuery;
  #chosen: { readonly version: number; readonly records: readonly BeanRecord[] } | undefined;

  constructor(container: Container, query: BeanQuery) {
    this.#container = container;
    this.#query = query;
  }

  getObject(...args: unknown[]): T {
    return (this.#resolved() ?? this.#container.get(this.#one(), args)) as T;
  }

  async getObjectAsync(...args: unknown[]): Promise<T> {
    return (this.#resolved() ?? (await this.#container.getAsync(this.#one(), args)).bean) as T;
  }

  getIfAvailable(): T | undefined {
    return this.#choose().length === 0 ? this.#resolved() : this.getObject();
  }

  getIfUnique(): T | undefined {
    return this.#choose().length === 1 ? this.getObject() : this.#resolved();
  }

  [Symbol.iterator](): Iterator<T> {
    const records = this.#query.candidates();
    const beans = records.map((record) => (isScoped(record) ? scopedProxy(record) : this.#container.get(record)));
    return (sortBeans(records, beans) as T[]).values();
  }

  #resolved(): T | undefined {
    return this.#choose().length === 0 ? (this.#query.resolvable?.() as T | undefined) : undefined;
  }

  #one(): BeanRecord {
    const chosen = this.#choose();
    if (chosen.length !== 1) throw this.#query.fault(chosen);
    return chosen[0]!;
  }

  #choose(): readonly BeanRecord[] {
    const { version } = this.#container.registry;
    if (this.#chosen?.version !== version)
      this.#chosen = { version, records: narrow(this.#container, this.#query.candidates(), this.#query.name) };
    return this.#chosen.records;
  }
}
