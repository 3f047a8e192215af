import type { KeyObject } from 'node:crypto';
import { Duration } from '@vernal/core';
import type { JwtEncoder } from './jwt.js';
import { asymmetricKey, checkAlgorithms, type JwtAlgorithm, secretKey, theKeyOption } from './jwt-keys.js';
import { loadJose } from './load-jose.js';

/** How tokens are signed. Give one of `secret` and `privateKey`. */
export interface JwtEncoderOptions {
  /** An HMAC secret of at least 32 bytes. */
  readonly secret?: string | Uint8Array;
  /** A key, or its PEM text. */
  readonly privateKey?: string | KeyObject;
  /** The default follows from the key: HS256, RS256, ES256 and so on. */
  readonly algorithm?: JwtAlgorithm;
  /** The `kid` header, by which a key set finds the key. */
  readonly keyId?: string;
  readonly issuer?: string;
  readonly audience?: string | readonly string[];
  /** How long a token lasts. The default is one hour. */
  readonly expiresIn?: Duration | string | number;
}

/** Makes a `JwtEncoder`. A weak or unfit key is refused here, and not at the first login. */
export function createJwtEncoder(options: JwtEncoderOptions): JwtEncoder {
  const { key, algorithms } =
    theKeyOption(options, ['secret', 'privateKey']) === 'secret'
      ? secretKey(options.secret!)
      : asymmetricKey(options.privateKey!, 'private');
  const { algorithm = algorithms[0]!, issuer, audience, keyId } = options;
  checkAlgorithms([algorithm], algorithms);
  const lifetime = Math.ceil(Duration.of(options.expiresIn ?? '1h').toSeconds());

  return {
    async encode(claims) {
      const { CompactSign } = await loadJose();
      const now = Math.floor(Date.now() / 1000);
      const payload = { iss: issuer, aud: audience, iat: now, ...claims, exp: claims.exp ?? now + lifetime };
      return new CompactSign(new TextEncoder().encode(JSON.stringify(payload)))
        .setProtectedHeader({ alg: algorithm, typ: 'JWT', ...(keyId !== undefined && { kid: keyId }) })
        .sign(key);
    },
  };
}
