import { randomBytes } from 'node:crypto';
import { typeOf } from '@vernal/core';
import type { HttpSession, WebExchange } from '@vernal/web';
import { sameSecret } from '../../passwords/same-secret.js';
import { forbidCaching } from '../chain/security-headers.js';

/** The token that a form or a script must send back. A handler can take it as a parameter. */
export interface CsrfToken {
  /** It differs each time, and stays good until the user logs in or out. */
  readonly token: string;
  /** `_csrf` */
  readonly parameterName: string;
  /** `X-CSRF-TOKEN` */
  readonly headerName: string;
}

/** The token of {@link CsrfToken}. */
export const CsrfToken = typeOf<CsrfToken>();

export const CSRF_PARAMETER = '_csrf';
export const CSRF_HEADER = 'X-CSRF-TOKEN';

const ATTRIBUTE = 'vernal.security.csrf';
const BYTES = 32;

/** Creates the session and its secret if need be. */
export function issueCsrfToken(exchange: WebExchange): CsrfToken {
  const session = exchange.getSession();
  let secret = csrfSecretOf(session);
  if (!secret) session.setAttribute(ATTRIBUTE, (secret = randomBytes(BYTES)).toString('base64url'));
  forbidCaching(exchange);
  // A constant secret in a compressed page can be read off the page's length, so each copy has a mask of its own.
  const mask = randomBytes(BYTES);
  const token = Buffer.concat([mask, xor(secret, mask)]).toString('base64url');
  return { token, parameterName: CSRF_PARAMETER, headerName: CSRF_HEADER };
}

export function csrfSecretOf(session: HttpSession | undefined): Buffer | undefined {
  const text = session?.getAttribute<string>(ATTRIBUTE);
  return text ? Buffer.from(text, 'base64url') : undefined;
}

export function isTokenFor(secret: Buffer, token: string): boolean {
  const bytes = Buffer.from(token, 'base64url');
  return bytes.length === 2 * BYTES && sameSecret(secret, xor(bytes.subarray(BYTES), bytes));
}

export function revokeCsrfTokens(session: HttpSession): void {
  session.removeAttribute(ATTRIBUTE);
}

function xor(bytes: Uint8Array, mask: Uint8Array): Uint8Array {
  return bytes.map((byte, at) => byte ^ mask[at]!);
}
