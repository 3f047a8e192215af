import type { Logger } from '@vernal/core';
import { type Codec, EMPTY_CONTEXT, runInContext } from '@vernal/core/internal';
import { libraries } from '../config/libraries.js';
import { bytesOf, invalidOption, millisOf, periodOf, requirePositive, type WebOptions } from '../config/web-options.js';
import { ResponseStatusError } from '../errors/response-status-error.js';
import { MemorySessionStore } from './memory-session-store.js';
import type { LiveField } from './session.js';
import type { SessionStore } from './session-store.js';

/** What is left of a session that has ended. */
export interface EndedSession {
  readonly stored: ReadonlyMap<string, string>;
  readonly live: ReadonlyMap<string, LiveField>;
}

/** What all the sessions of a dispatcher share: the store, the cookie's settings, and the end of their beans. */
export class SessionManager {
  readonly cookieName: string;
  readonly ttlMillis: number;
  readonly #cookie: NonNullable<NonNullable<WebOptions['session']>['cookie']>;
  readonly #cookieSeconds: number | undefined;
  readonly #store: SessionStore;
  readonly #storeTimeout: number;
  readonly #ending = new Set<Promise<unknown>>();

  constructor(
    options: WebOptions['session'] = {},
    store: SessionStore | undefined,
    readonly codec: Codec,
    readonly logger: Logger,
    private readonly destroyBeans: (session: EndedSession) => Promise<void>,
  ) {
    this.#cookie = options.cookie ?? {};
    const cookieMillis = periodOf('max-age of the session cookie', this.#cookie.maxAge ?? -1);
    // As in Spring, a negative age keeps the cookie until the browser closes.
    this.#cookieSeconds = cookieMillis < 0 ? undefined : Math.ceil(cookieMillis / 1000);
    this.cookieName = this.#cookie.name ?? 'SESSION';
    if (!/^[\w.!#$%&'*+^`|~-]+$/.test(this.cookieName))
      throw invalidOption(`'${this.cookieName}' cannot name a cookie.`);
    this.ttlMillis = requirePositive('session timeout', periodOf('session timeout', options.timeout ?? '30m'));
    this.#storeTimeout = requirePositive('session store timeout', millisOf(options.storeTimeout ?? '2s'));
    const bounds = {
      maxSessions: requirePositive('number of sessions', options.maxSessions ?? 10_000),
      maxBytes: requirePositive('memory for sessions', bytesOf(options.maxMemory ?? '64MB')),
      ttlMillis: this.ttlMillis,
    };
    this.#store =
      store ??
      new MemorySessionStore(bounds, (fields) => {
        void runInContext(EMPTY_CONTEXT, () => this.end({ stored: new Map(Object.entries(fields)), live: new Map() }));
      });
  }

  /** Calls the store, and turns its failure or its silence into a 503. */
  async call<T>(action: (store: SessionStore) => Promise<T>): Promise<T> {
    let timer: NodeJS.Timeout | undefined;
    const silence = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(new Error(`No answer in ${this.#storeTimeout} ms.`)), this.#storeTimeout);
    });
    try {
      return await Promise.race([action(this.#store), silence]);
    } catch (cause) {
      throw new ResponseStatusError(503, 'The session store is not available.', {
        cause,
        headers: { 'Retry-After': '5' },
      });
    } finally {
      clearTimeout(timer);
    }
  }

  /** The `Set-Cookie` value for an id, or the one that removes the cookie. */
  cookieFor(id: string | undefined, contextPath: string, overTls: boolean): string {
    const { domain, sameSite = 'lax', secure = overTls } = this.#cookie;
    return libraries.cookie().serialize(this.cookieName, id ?? '', {
      path: contextPath || '/',
      httpOnly: true,
      maxAge: id === undefined ? 0 : this.#cookieSeconds,
      domain,
      sameSite,
      secure,
    });
  }

  async end(session: EndedSession): Promise<void> {
    const ending = this.destroyBeans(session);
    this.#ending.add(ending);
    await ending;
    this.#ending.delete(ending);
  }

  async close(): Promise<void> {
    if (this.#store instanceof MemorySessionStore) this.#store.close();
    await Promise.all(this.#ending);
  }
}
