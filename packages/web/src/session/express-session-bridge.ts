import type { Request } from 'express';
import type expressSession from 'express-session';
import { libraries } from '../config/libraries.js';
import type { Exchange } from '../exchange/exchange.js';
import type { Session } from './session.js';

const FIELD = 'express';

type Done = (error?: unknown, data?: unknown) => void;
type Library = Omit<typeof expressSession, 'Session'> & {
  Session: new (request: Request, data: object) => Request['session'];
};

/**
 * Gives middleware `req.session` as `express-session` would, as a part of Vernal's session. The library's own middleware
 * is not used: it sends the head of a reply before the store has answered, and it saves a session that has ended.
 */
export function exposeExpressSession(exchange: Exchange): void {
  const { request } = exchange;
  if (request.session) return;
  const library = libraries.expressSession() as unknown as Library;
  const current = (): Session => exchange.getSession();
  const storedData = (): object => JSON.parse(current().stored.get(FIELD) ?? '{}') as object;
  const settle = (done: Done | undefined): void =>
    void Promise.resolve(exchange.session.save()).then(() => done?.(), done ?? ((error) => exchange.fail(error)));

  const encode = (): string | undefined => {
    const { cookie, ...data } = request.session ?? {};
    return Object.keys(data).length === 0 ? undefined : JSON.stringify(data);
  };
  const attach = (): void => {
    request.session = new library.Session(request, { ...storedData(), cookie: new library.Cookie() });
    current().live.set(FIELD, { value: undefined, encode });
  };

  Object.defineProperty(request, 'sessionID', { configurable: true, get: () => current().id });
  request.sessionStore = Object.assign(Object.create(library.Store.prototype) as Request['sessionStore'], {
    generate: attach,
    get: (_: string, done: Done) => done(null, { ...storedData(), cookie: {} }),
    set: (_: string, __: unknown, done?: Done) => settle(done),
    destroy: (_: string, done?: Done) => {
      current().invalidate();
      settle(done);
    },
  });
  attach();
}
