import { EMPTY_CONTEXT, runInContext } from '@vernal/core/internal';
import type { LRUCache } from 'lru-cache';
import { libraries } from '../config/libraries.js';
import type { SessionFields, SessionStore } from './session-store.js';

const MAX_SWEEP_MILLIS = 60_000;

/** The default store. When it is full, the session that has been unused for longest ends. */
export class MemorySessionStore implements SessionStore {
  #sessions: LRUCache<string, SessionFields> | undefined;
  #sweeper: NodeJS.Timeout | undefined;

  constructor(
    private readonly bounds: { readonly maxSessions: number; readonly maxBytes: number; readonly ttlMillis: number },
    private readonly onExpired: (fields: SessionFields) => void,
  ) {}

  async load(id: string): Promise<SessionFields | undefined> {
    return this.#open().get(id);
  }

  async create(id: string, fields: SessionFields, ttl: number): Promise<void> {
    this.#put(this.#open(), id, fields, ttl);
  }

  async update(id: string, changes: Readonly<Record<string, string | null>>, ttl: number): Promise<boolean> {
    const sessions = this.#open();
    const fields = sessions.get(id);
    if (fields) this.#put(sessions, id, applyChanges(fields, changes), ttl);
    return fields !== undefined;
  }

  async delete(id: string): Promise<void> {
    this.#open().delete(id);
  }

  /** Ends every session. */
  close(): void {
    const sessions = this.#sessions;
    this.#sessions = undefined;
    clearInterval(this.#sweeper);
    sessions?.purgeStale();
    sessions?.forEach((fields) => this.onExpired(fields));
  }

  #put(sessions: LRUCache<string, SessionFields>, id: string, fields: SessionFields, ttl: number): void {
    const size = Object.entries(fields).reduce((sum, [name, text]) => sum + name.length + text.length, id.length);
    if (size > this.bounds.maxBytes) throw new RangeError(`A session of ${size} bytes does not fit in the store.`);
    sessions.set(id, fields, { ttl, size });
  }

  #open(): LRUCache<string, SessionFields> {
    return (this.#sessions ??= runInContext(EMPTY_CONTEXT, () => {
      const { LRUCache } = libraries.lruCache();
      const { maxSessions, maxBytes, ttlMillis } = this.bounds;
      const sessions = new LRUCache<string, SessionFields>({
        max: maxSessions,
        maxSize: maxBytes,
        ttl: ttlMillis,
        ttlResolution: 0,
        disposeAfter: (fields, _, reason) => {
          if (reason === 'expire' || reason === 'evict') this.onExpired(fields);
        },
      });
      this.#sweeper = setInterval(() => sessions.purgeStale(), Math.min(ttlMillis, MAX_SWEEP_MILLIS)).unref();
      return sessions;
    }));
  }
}

export function applyChanges(fields: SessionFields, changes: Readonly<Record<string, string | null>>): SessionFields {
  return Object.fromEntries(
    Object.entries({ ...fields, ...changes }).filter(([, text]) => text !== null),
  ) as SessionFields;
}
