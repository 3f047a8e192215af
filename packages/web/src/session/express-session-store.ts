import { promisify } from 'node:util';
import { applyChanges } from './memory-session-store.js';
import type { SessionFields, SessionStore } from './session-store.js';

/** What is used of a store written for `express-session`. */
interface CallbackStore {
  get(id: string, callback: (error: unknown, session?: unknown) => void): unknown;
  set(id: string, session: never, callback: (error?: unknown) => void): unknown;
  touch?(id: string, session: never, callback: (error?: unknown) => void): unknown;
  destroy(id: string, callback: (error?: unknown) => void): unknown;
}

/**
 * Keeps sessions in any store written for `express-session`. Such a store can only overwrite, so calls on one session
 * take turns: an update is atomic within this process, but not between processes.
 */
export class ExpressSessionStore implements SessionStore {
  readonly #store: CallbackStore;
  readonly #turns = new Map<string, Promise<unknown>>();

  constructor(store: CallbackStore) {
    this.#store = store;
  }

  load(id: string): Promise<SessionFields | undefined> {
    return this.#inTurn(id, () => this.#get(id));
  }

  create(id: string, fields: SessionFields, ttlMillis: number): Promise<void> {
    return this.#inTurn(id, () => this.#set(id, fields, ttlMillis));
  }

  update(id: string, changes: Readonly<Record<string, string | null>>, ttlMillis: number): Promise<boolean> {
    return this.#inTurn(id, async () => {
      const fields = await this.#get(id);
      const onlyRenews = Object.keys(changes).length === 0 && this.#store.touch !== undefined;
      if (fields) await this.#set(id, applyChanges(fields, changes), ttlMillis, onlyRenews ? 'touch' : 'set');
      return fields !== undefined;
    });
  }

  delete(id: string): Promise<void> {
    return this.#inTurn(id, () => promisify<void>((done) => void this.#store.destroy(id, done))());
  }

  async #get(id: string): Promise<SessionFields | undefined> {
    try {
      const found = await promisify<unknown>((done) => void this.#store.get(id, done))();
      return (found as { vernal?: SessionFields } | null | undefined)?.vernal;
    } catch (error) {
      // This is how express-session lets a store that keeps files say "no such session".
      if ((error as { code?: unknown }).code === 'ENOENT') return undefined;
      throw error;
    }
  }

  #set(id: string, fields: SessionFields, ttl: number, method: 'set' | 'touch' = 'set'): Promise<void> {
    const cookie = { originalMaxAge: ttl, maxAge: ttl, expires: new Date(Date.now() + ttl) };
    return promisify<void>((done) => void this.#store[method]!(id, { cookie, vernal: fields } as never, done))();
  }

  #inTurn<T>(id: string, task: () => Promise<T>): Promise<T> {
    const result = (this.#turns.get(id) ?? Promise.resolve()).then(task);
    const turn: Promise<unknown> = result
      .catch(() => undefined)
      .then(() => this.#turns.get(id) === turn && this.#turns.delete(id));
    this.#turns.set(id, turn);
    return result;
  }
}
