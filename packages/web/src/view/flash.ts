import type { Exchange } from '../exchange/exchange.js';

const FLASH = 'vernal.flash';
const LIFE_MILLIS = 180_000;
const MAX_PENDING = 10;

interface Flash {
  /** The path that it is meant for, so that a request from another tab does not take it. */
  readonly path: string;
  readonly expires: number;
  readonly attributes: ReadonlyMap<string, unknown>;
}

export function saveFlashAttributes(
  exchange: Exchange,
  location: string,
  attributes: ReadonlyMap<string, unknown>,
): void {
  const session = exchange.getSession();
  const { pathname: path } = new URL(location, `http://localhost${exchange.contextPath}${exchange.path.raw}`);
  const pending = session.getAttribute<Flash[]>(FLASH)?.slice(1 - MAX_PENDING) ?? [];
  session.setAttribute(FLASH, [...pending, { path, expires: Date.now() + LIFE_MILLIS, attributes }]);
}

/** Moves what a redirect left for this page into the model. */
export function takeFlashAttributes(exchange: Exchange): void {
  if (exchange.req.headers.cookie === undefined || exchange.session.failure) return;
  const session = exchange.getSession(false);
  const pending = session?.getAttribute<Flash[]>(FLASH)?.filter(({ expires }) => expires > Date.now());
  if (!pending) return;
  const path = exchange.contextPath + exchange.path.raw;
  for (const flash of pending) {
    if (flash.path === path) exchange.state.model.addAllAttributes(Object.fromEntries(flash.attributes));
  }
  const others = pending.filter((flash) => flash.path !== path);
  session!.setAttribute(FLASH, others.length > 0 ? others : undefined);
}
