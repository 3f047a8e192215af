import { isUtf8 } from 'node:buffer';
import type { Authentication } from '../../authentication/authentication.js';
import { InvalidBearerTokenError } from '../../authentication/authentication-errors.js';
import { UsernamePasswordAuthenticationToken } from '../../authentication/authentication-manager.js';
import type { Jwt } from '../../jwt/jwt.js';
import type { ResourceServerOptions } from '../chain/chain-options.js';

/** What follows the scheme word, or undefined if the header has another scheme. */
export function credentialsFor(scheme: string, header: string): string | undefined {
  const end = scheme.length;
  const fits =
    (header.length === end || header[end] === ' ') && header.slice(0, end).toLowerCase() === scheme.toLowerCase();
  return fits ? header.slice(end).trim() : undefined;
}

/** Undefined if it is not Base64 of `name:password`. */
export function parseBasic(credentials: string): UsernamePasswordAuthenticationToken | undefined {
  if (!/^[A-Za-z0-9+/]+={0,2}$/.test(credentials)) return undefined;
  const bytes = Buffer.from(credentials, 'base64');
  // The challenge asks for UTF-8, but `btoa` and some older clients send Latin-1.
  const text = bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
  const colon = text.indexOf(':');
  return colon < 0 ? undefined : new UsernamePasswordAuthenticationToken(text.slice(0, colon), text.slice(colon + 1));
}

export function jwtAuthentication(jwt: Jwt, options: ResourceServerOptions): Authentication<Jwt> {
  const { principalClaimName = 'sub', authoritiesClaimName, authorityPrefix = 'SCOPE_' } = options;
  const { claims } = jwt;
  const name = claims[principalClaimName];
  if ((typeof name !== 'string' || name === '') && typeof name !== 'number') {
    throw new InvalidBearerTokenError('The token does not say who it is for.');
  }
  const granted = authoritiesClaimName === undefined ? (claims.scope ?? claims.scp) : claims[authoritiesClaimName];
  const scopes: unknown[] = typeof granted === 'string' ? granted.split(' ') : Array.isArray(granted) ? granted : [];
  const authorities = scopes
    .filter((scope) => typeof scope === 'string' && scope !== '')
    .map((scope) => authorityPrefix + scope);
  return { name: String(name), principal: jwt, authorities };
}
