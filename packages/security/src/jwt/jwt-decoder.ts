import { type KeyObject, webcrypto } from 'node:crypto';
import { Duration } from '@vernal/core';
import type { JWTVerifyGetKey, JWTVerifyOptions, JWTVerifyResult } from 'jose';
import { LRUCache } from 'lru-cache';
import { AuthenticationServiceError, InvalidBearerTokenError } from '../authentication/authentication-errors.js';
import type { Jwt, JwtDecoder } from './jwt.js';
import {
  ASYMMETRIC_ALGORITHMS,
  asymmetricKey,
  checkAlgorithms,
  type JwtAlgorithm,
  jwtMisconfigured,
  secretKey,
  theKeyOption,
} from './jwt-keys.js';
import { loadJose } from './load-jose.js';

/** How tokens are checked. Give one of `secret`, `publicKey` and `jwkSetUri`. */
export interface JwtDecoderOptions {
  /** An HMAC secret of at least 32 bytes. */
  readonly secret?: string | Uint8Array;
  /** A key, or the PEM text of a key or certificate. */
  readonly publicKey?: string | KeyObject;
  /** Where the issuer publishes its keys. They are fetched when first needed, and again for an unknown `kid`. */
  readonly jwkSetUri?: string | URL;
  /** The default is the key's usual one, and RS256 for a key set. */
  readonly algorithms?: readonly JwtAlgorithm[];
  /** What `iss` must be. */
  readonly issuer?: string;
  /** `aud` must hold one of these. */
  readonly audience?: string | readonly string[];
  /** How far the issuer's clock may be from this one. The default is none. */
  readonly clockSkew?: Duration | string | number;
}

interface KeySource {
  readonly possible: readonly JwtAlgorithm[];
  readonly getKey: JWTVerifyGetKey;
}

const MAX_TOKEN_LENGTH = 16_384;
const REMEMBERED_CHARACTERS = 4_000_000;
const REMEMBERED_MILLIS = 60_000;

/** By the `decode` function, so that a decoder whose method has been wrapped or replaced is never passed by. */
const memories = new WeakMap<JwtDecoder['decode'], (token: string) => Jwt | undefined>();

const REASONS: Readonly<Record<string, string>> = {
  ERR_JWT_EXPIRED: 'The token has expired.',
  ERR_JOSE_ALG_NOT_ALLOWED: 'The token is signed with an algorithm that is not allowed.',
  ERR_JWS_SIGNATURE_VERIFICATION_FAILED: 'The signature of the token is wrong.',
};

/** Makes a `JwtDecoder`. Every token must have an expiry. A weak or unfit key is refused here. */
export function createJwtDecoder(options: JwtDecoderOptions): JwtDecoder {
  const { possible, getKey } = keySource(options);
  const { algorithms = possible.slice(0, 1), issuer, audience } = options;
  checkAlgorithms(algorithms, possible);
  if (issuer === '' || audience?.length === 0) throw jwtMisconfigured('The JWT issuer or audience is empty.');
  const checks: JWTVerifyOptions = {
    algorithms: [...algorithms],
    issuer,
    audience: typeof audience === 'object' ? [...audience] : audience,
    clockTolerance: Duration.of(options.clockSkew ?? 0).toSeconds(),
    requiredClaims: ['exp'],
  };
  // A client sends one token many times, and checking a signature costs more than the rest of a small request.
  const verified = new LRUCache<string, { jwt: Jwt; until: number }>({
    maxSize: REMEMBERED_CHARACTERS,
    sizeCalculation: (_, token) => token.length,
  });

  const recall = (token: string): Jwt | undefined => {
    const known = verified.get(token);
    return known && Date.now() < known.until ? known.jwt : undefined;
  };
  const decoder: JwtDecoder = {
    async decode(token) {
      if (token.length > MAX_TOKEN_LENGTH) throw new InvalidBearerTokenError('The token is too long.');
      const known = recall(token);
      if (known) return known;

      const { jwtVerify } = await loadJose();
      const result = await jwtVerify(token, getKey, checks).catch(refuse);
      const jwt = toJwt(token, result);
      verified.set(token, { jwt, until: Math.min(result.payload.exp! * 1000, Date.now() + REMEMBERED_MILLIS) });
      return jwt;
    },
  };
  memories.set(decoder.decode, recall);
  return decoder;
}

/** Gives a token that the decoder has accepted lately, with no promise to wait for. */
export function recallJwt(decoder: JwtDecoder, token: string): Jwt | undefined {
  return memories.get(decoder.decode)?.(token);
}

function keySource(options: JwtDecoderOptions): KeySource {
  switch (theKeyOption(options, ['secret', 'publicKey', 'jwkSetUri'])) {
    case 'secret': {
      const { key, algorithms } = secretKey(options.secret!);
      // Given the bytes, jose would import them anew for every token.
      const imported: Record<string, Promise<webcrypto.CryptoKey>> = {};
      const importFor = (alg: string): Promise<webcrypto.CryptoKey> =>
        webcrypto.subtle.importKey('raw', key.export(), { name: 'HMAC', hash: `SHA-${alg.slice(2)}` }, false, [
          'verify',
        ]);
      return { possible: algorithms, getKey: ({ alg }) => (imported[alg] ??= importFor(alg)) };
    }
    case 'publicKey': {
      const { key, algorithms } = asymmetricKey(options.publicKey!, 'public');
      return { possible: algorithms, getKey: () => key };
    }
    case 'jwkSetUri':
      return { possible: ASYMMETRIC_ALGORITHMS, getKey: remoteKeys(String(options.jwkSetUri)) };
  }
}

function remoteKeys(uri: string): JWTVerifyGetKey {
  if (!URL.canParse(uri) || !/^https?:/i.test(uri)) throw jwtMisconfigured('The JWT jwkSetUri is not an HTTP(S) URL.');
  const url = new URL(uri);
  let keys: JWTVerifyGetKey | undefined;
  return async (header, token) => {
    const { createRemoteJWKSet } = await loadJose();
    keys ??= createRemoteJWKSet(url);
    try {
      return await keys(header, token);
    } catch (error) {
      const { code } = error as { code?: string };
      if (code === 'ERR_JWKS_NO_MATCHING_KEY' || code === 'ERR_JWKS_MULTIPLE_MATCHING_KEYS') {
        throw new InvalidBearerTokenError('The token names no single key of its issuer.');
      }
      throw new AuthenticationServiceError(`The key set at ${url.origin}${url.pathname} cannot be read.`, error);
    }
  };
}

/** jose's errors carry the token's claims, so they are not kept as the cause. */
function refuse(error: unknown): never {
  if (error instanceof AuthenticationServiceError || error instanceof InvalidBearerTokenError) throw error;
  const { code = '', claim } = error as { code?: string; claim?: string };
  if (code === 'ERR_JWT_CLAIM_VALIDATION_FAILED') {
    throw new InvalidBearerTokenError(`The ${claim} claim of the token is missing or not acceptable.`);
  }
  throw new InvalidBearerTokenError(REASONS[code] ?? 'The token is malformed.');
}

function toJwt(token: string, { payload, protectedHeader }: JWTVerifyResult): Jwt {
  // The claim should be text, but many issuers put a numeric id there.
  const sub: unknown = payload.sub;
  const subject = typeof sub === 'string' || typeof sub === 'number' ? String(sub) : undefined;
  const jwt = Object.defineProperty({ subject, claims: payload, headers: protectedHeader }, 'tokenValue', {
    value: token,
  });
  // Requests that bring the same token share this object.
  const parts: object[] = [jwt];
  for (const part of parts) {
    for (const value of Object.values(Object.freeze(part))) if (typeof value === 'object' && value) parts.push(value);
  }
  return jwt as unknown as Jwt;
}
