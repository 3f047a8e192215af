import { typeOf } from '@vernal/core';

/** A stored session: named pieces of text, of which there is always at least one. */
export type SessionFields = Readonly<Record<string, string>>;

/** Keeps sessions. A call that rejects, or outlasts the store timeout, is a 503 for a request that needs its session. */
export interface SessionStore {
  /** Undefined if the session does not exist or has expired. */
  load(id: string): Promise<SessionFields | undefined>;
  create(id: string, fields: SessionFields, ttlMillis: number): Promise<void>;
  /**
   * Sets the given fields, removes those that are null, and renews the expiry, as one atomic step. If the session does
   * not exist it does nothing and returns false, so that a slow request cannot bring one back.
   */
  update(id: string, changes: Readonly<Record<string, string | null>>, ttlMillis: number): Promise<boolean>;
  delete(id: string): Promise<void>;
}

/** The token of {@link SessionStore}. */
export const SessionStore = typeOf<SessionStore>();
