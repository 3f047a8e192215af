import type { MethodInterceptor, MethodInvocation } from '@vernal/core';
import { type Codec, NotSerializableError, UnreadableValueError } from '@vernal/core/internal';
import type { CacheOperation } from './cache-operation.js';
import type { CoordinatedCache } from './coordinated-cache.js';

/** The cache annotations of one method. */
export interface CacheOperations {
  readonly cacheable: readonly CacheOperation[];
  readonly put: readonly CacheOperation[];
  readonly evict: readonly CacheOperation[];
}

interface Entry {
  readonly operation: CacheOperation;
  readonly cache: CoordinatedCache;
  readonly key: string;
}

interface Answer {
  readonly value: unknown;
  /** The value as it is stored, if it has been encoded. */
  readonly text: string | undefined;
}

/** Applies the cache annotations of one method to its calls. */
export class CacheInterceptor implements MethodInterceptor {
  readonly #operations: CacheOperations;
  readonly #codec: Codec;
  readonly #prepare: () => Promise<void>;
  readonly #resultName: string;
  #prepared = false;

  /** `prepare` teaches the codec the classes that entries may hold. */
  constructor(operations: CacheOperations, codec: Codec, prepare: () => Promise<void>, methodName: string) {
    this.#operations = operations;
    this.#codec = codec;
    this.#prepare = prepare;
    this.#resultName = `The result of ${methodName}()`;
  }

  async invoke(call: MethodInvocation): Promise<unknown> {
    const { cacheable, put, evict } = this.#operations;
    if (!this.#prepared) await this.#prepare();
    this.#prepared = true;
    for (const operation of evict) if (operation.beforeInvocation) await this.#evict(operation, call);

    const entries = cacheable.flatMap((operation) => (operation.applies(call) ? entriesOf(operation, call) : []));
    const mustRun = entries.length === 0 || put.some((operation) => operation.mayApply(call));
    const { value } = await (mustRun ? this.#load(entries, call) : this.#find(entries, call));

    // The method has made its change, so a fault in one annotation must not keep the others from invalidating.
    const faults: unknown[] = [];
    const note = (fault: unknown): number => faults.push(fault);
    for (const operation of put) await this.#put(operation, call, value).catch(note);
    for (const operation of evict)
      if (!operation.beforeInvocation) await this.#evict(operation, call, value).catch(note);
    if (faults.length > 0) throw faults[0];
    return value;
  }

  async #find(entries: readonly Entry[], call: MethodInvocation): Promise<Answer> {
    const { cache, key } = entries[0]!;
    const shared = cache.join(key);
    const answer = shared && this.#read(await shared);
    if (answer) {
      cache.store.counts.hits++;
      return answer;
    }
    const lookUpOrLoad = async (): Promise<Answer> => (await this.#lookUp(entries)) ?? this.#load(entries, call);
    return cache.lead(key, lookUpOrLoad, ({ value, text }) => text ?? this.#textIfPossible(value));
  }

  async #lookUp(entries: readonly Entry[]): Promise<Answer | undefined> {
    for (const { cache, key } of entries) {
      const answer = this.#read(await cache.get(key));
      cache.store.counts[answer ? 'hits' : 'misses']++;
      if (answer) return answer;
    }
    return undefined;
  }

  async #load(entries: readonly Entry[], call: MethodInvocation): Promise<Answer> {
    const endings = entries.map(({ cache, key }) => cache.beginLoad(key));
    let texts: (string | undefined)[] = [];
    try {
      const value = await call.proceed();
      let text: string | undefined;
      texts = entries.map(({ operation }) =>
        operation.vetoes(call, value) ? undefined : (text ??= this.#codec.encode(value, this.#resultName)),
      );
      return { value, text };
    } finally {
      if (endings.length > 0) await Promise.all(endings.map((end, index) => end(texts[index])));
    }
  }

  async #put(operation: CacheOperation, call: MethodInvocation, result: unknown): Promise<void> {
    if (!operation.applies(call, result) || operation.vetoes(call, result)) return;
    const entries = entriesOf(operation, call, result);
    let text: string | undefined;
    try {
      text = this.#codec.encode(result, this.#resultName);
    } finally {
      // An old entry is wrong by now, even if the new one cannot be stored.
      for (const { cache, key } of entries) await (text === undefined ? cache.evict(key) : cache.put(key, text));
    }
  }

  async #evict(operation: CacheOperation, call: MethodInvocation, result?: unknown): Promise<void> {
    if (!operation.applies(call, result)) return;
    const key = operation.allEntries ? undefined : operation.keyOf(call, result);
    for (const cache of operation.caches) await cache.evict(key);
  }

  /** An entry that cannot be read, as after a deployment that renamed its class, is a miss. */
  #read(text: string | undefined): Answer | undefined {
    try {
      return text === undefined ? undefined : { value: this.#codec.decode(text), text };
    } catch (error) {
      if (error instanceof UnreadableValueError) return undefined;
      throw error;
    }
  }

  #textIfPossible(value: unknown): string | undefined {
    try {
      return this.#codec.encode(value);
    } catch (error) {
      if (error instanceof NotSerializableError) return undefined;
      throw error;
    }
  }
}

function entriesOf(operation: CacheOperation, call: MethodInvocation, result?: unknown): Entry[] {
  const key = operation.keyOf(call, result);
  return operation.caches.map((cache) => ({ operation, cache, key }));
}
