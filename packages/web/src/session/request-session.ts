import type { ServerResponse } from 'node:http';
import { VernalError } from '@vernal/core';
import type { WebExchange } from '../exchange/web-exchange.js';
import { holdReply } from './hold-reply.js';
import { applyChanges } from './memory-session-store.js';
import { Session, SESSION_ID, type SessionOwner } from './session.js';
import type { SessionManager } from './session-manager.js';

/** Present in every stored session, so that none is empty and a later format can be told apart. */
const FORMAT = { format: '1' };

type SessionExchange = WebExchange & { readonly res: ServerResponse; replyHeld: boolean; fail(error: unknown): void };

/** The session side of one request: it loads the session, and saves it before any of the reply leaves. */
export class RequestSession {
  /** Why the session could not be loaded. Only a request that goes on to need it fails. */
  failure: unknown;
  readonly #exchange: SessionExchange;
  readonly #manager: SessionManager;
  readonly #owner: SessionOwner;
  #requestedId: string | undefined;
  #loading: Promise<void> | undefined;
  #current: Session | undefined;
  #invalidated: Session[] = [];
  #saving: Promise<void> | undefined;
  #holding = false;
  #renewed = false;
  #sealed = false;

  constructor(exchange: SessionExchange, manager: SessionManager) {
    this.#exchange = exchange;
    this.#manager = manager;
    const id = exchange.getCookie(manager.cookieName);
    this.#requestedId = id !== undefined && SESSION_ID.test(id) ? id : undefined;
    this.#owner = {
      codec: manager.codec,
      logger: manager.logger,
      headersSent: () => exchange.res.headersSent,
      onInvalidated: (session) => {
        this.#invalidated.push(session);
        this.#current = undefined;
      },
    };
  }

  load(): void | Promise<void> {
    const id = this.#requestedId;
    if (id === undefined) return;
    return (this.#loading ??= this.#manager
      .call((store) => store.load(id))
      .then(
        (fields) => void (fields?.['format'] === FORMAT.format && this.#use(new Session(this.#owner, id, fields))),
        (error: unknown) => void (this.failure = error),
      )
      .then(() => (this.#requestedId = undefined)));
  }

  get(create: boolean): Session | undefined {
    if (this.failure) throw this.failure;
    if (this.#requestedId !== undefined) {
      throw new VernalError(
        'SESSION_NOT_LOADED',
        'Before a handler is chosen, await loadSession() to use the session.',
      );
    }
    return this.#current ?? (create ? this.#use(new Session(this.#owner)) : undefined);
  }

  /** Saves what has changed. With `last`, the reply that follows is not held for another look. */
  save(last = false): Promise<void> | undefined {
    if (this.#sealed) return undefined;
    this.#sealed = last;
    let steps: (() => Promise<unknown>)[];
    try {
      steps = [...this.#planEnds(), ...this.#planWrite()];
    } catch (error) {
      steps = [() => Promise.reject(error)];
    }
    if (steps.length === 0) return this.#saving;
    const saving: Promise<void> = steps
      .reduce((before, step) => before.then(step), (this.#saving ?? Promise.resolve()) as Promise<unknown>)
      .then(
        () => void (this.#saving === saving && (this.#saving = undefined)),
        (error: unknown) => {
          this.#sealed = true;
          this.#setCookie(undefined);
          throw error;
        },
      );
    return (this.#saving = saving);
  }

  #use(session: Session): Session {
    const exchange = this.#exchange;
    if (!this.#holding) {
      this.#holding = true;
      holdReply(exchange.res, {
        save: () => this.save(),
        onHeld: () => (exchange.replyHeld = true),
        onFailure: (error) => {
          exchange.replyHeld = false;
          exchange.fail(error);
        },
      });
      // A logout must hold even if its client hangs up before the reply.
      exchange.onEnd(() => this.save(true));
    }
    return (this.#current = session);
  }

  #planEnds(): (() => Promise<unknown>)[] {
    return this.#invalidated.splice(0).map((session) => {
      const { storedId } = session;
      if (storedId !== undefined) this.#announce(undefined);
      return async () => {
        if (storedId !== undefined) await this.#manager.call((store) => store.delete(storedId));
        await this.#manager.end(session);
      };
    });
  }

  #planWrite(): (() => Promise<unknown>)[] {
    const session = this.#current;
    if (!session) return [];
    const manager = this.#manager;
    const { id, storedId } = session;
    const changes = session.takeChanges();
    const changed = Object.keys(changes).length > 0;
    const renewed = this.#renewed;
    this.#renewed = true;

    if (storedId === id) {
      const update = (): Promise<boolean> => manager.call((store) => store.update(id, changes, manager.ttlMillis));
      if (changed) return [update];
      if (!renewed)
        update().catch((error: unknown) => manager.logger.warn('A session could not be renewed', { error }));
      return [];
    }
    if (storedId === undefined && !changed) return [];
    session.storedId = id;
    this.#announce(id);
    const all = { ...Object.fromEntries(session.stored), ...FORMAT };
    return [
      () =>
        manager.call(async (store) => {
          // What a session held must not come back under a new id once another request has ended it.
          const alive = storedId === undefined || (await store.update(storedId, {}, manager.ttlMillis));
          await store.create(id, alive ? all : applyChanges(FORMAT, changes), manager.ttlMillis);
          if (storedId !== undefined) await store.delete(storedId);
        }),
    ];
  }

  #announce(id: string | undefined): void {
    const { contextPath, request } = this.#exchange;
    this.#setCookie(this.#manager.cookieFor(id, contextPath, request.secure));
  }

  #setCookie(cookie: string | undefined): void {
    const { res } = this.#exchange;
    if (res.headersSent) return;
    const all = [res.getHeader('Set-Cookie') ?? []].flat().map(String);
    const others = all.filter((other) => !other.startsWith(`${this.#manager.cookieName}=`));
    res.setHeader('Set-Cookie', cookie === undefined ? others : [...others, cookie]);
  }
}
