import { typeOf } from '@vernal/core';

/** A token whose signature and claims have been checked. */
export interface Jwt {
  /** The `sub` claim. */
  readonly subject: string | undefined;
  readonly claims: Readonly<Record<string, unknown>>;
  readonly headers: Readonly<Record<string, unknown>>;
  /** The token as it was sent. Logging or serializing the `Jwt` leaves it out. */
  readonly tokenValue: string;
}

/** Checks tokens. */
export interface JwtDecoder {
  /** Rejects with an `InvalidBearerTokenError` unless the token is genuine, current and meant for this application. */
  decode(token: string): Promise<Jwt>;
}

/** The token of {@link JwtDecoder}. */
export const JwtDecoder = typeOf<JwtDecoder>();

/** Signs tokens. */
export interface JwtEncoder {
  /** Signs the claims, such as `{ sub: 'ada', scope: 'read write' }`. It adds `iat`, `exp`, `iss` and `aud` where absent. */
  encode(claims: Readonly<Record<string, unknown>>): Promise<string>;
}

/** The token of {@link JwtEncoder}. */
export const JwtEncoder = typeOf<JwtEncoder>();
