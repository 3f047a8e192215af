import { createPrivateKey, createPublicKey, createSecretKey, type KeyObject } from 'node:crypto';
import { VernalError } from '@vernal/core';

/** A signature algorithm. `none` is not one. */
export type JwtAlgorithm = `${'HS' | 'RS' | 'PS' | 'ES'}${256 | 384 | 512}` | 'EdDSA' | 'Ed25519';

/** A key, and the algorithms that it can serve, the usual one first. */
export interface SigningKey {
  readonly key: KeyObject;
  readonly algorithms: readonly JwtAlgorithm[];
}

const RSA: readonly JwtAlgorithm[] = ['RS256', 'RS384', 'RS512', 'PS256', 'PS384', 'PS512'];
const EDWARDS: readonly JwtAlgorithm[] = ['EdDSA', 'Ed25519'];
const CURVES: Readonly<Record<string, JwtAlgorithm>> = { prime256v1: 'ES256', secp384r1: 'ES384', secp521r1: 'ES512' };

export const ASYMMETRIC_ALGORITHMS: readonly JwtAlgorithm[] = [...RSA, ...Object.values(CURVES), ...EDWARDS];

export function jwtMisconfigured(message: string): VernalError {
  return new VernalError('JWT_MISCONFIGURED', message);
}

export function secretKey(secret: string | Uint8Array): SigningKey {
  const bytes = Buffer.from(secret);
  if (bytes.includes('-----BEGIN')) {
    throw jwtMisconfigured('The JWT secret is a PEM key. Give it as publicKey or privateKey.');
  }
  // RFC 7518 asks for a key at least as long as the hash.
  const algorithms = (['HS256', 'HS384', 'HS512'] as const).filter((name) => bytes.length * 8 >= Number(name.slice(2)));
  if (algorithms.length === 0) {
    throw jwtMisconfigured(
      `The JWT secret has ${bytes.length} bytes, and needs at least 32. Make one with \`openssl rand -base64 48\`.`,
    );
  }
  return { key: createSecretKey(bytes), algorithms };
}

export function asymmetricKey(given: string | KeyObject, type: 'public' | 'private'): SigningKey {
  const key = typeof given === 'string' ? readPem(given, type) : given;
  if (key.type !== type) throw jwtMisconfigured(`The JWT ${type}Key is a ${key.type} key.`);
  const { modulusLength = 0, namedCurve = '' } = key.asymmetricKeyDetails ?? {};
  const curve = CURVES[namedCurve];
  if (key.asymmetricKeyType === 'rsa' && modulusLength >= 2048) return { key, algorithms: RSA };
  if (key.asymmetricKeyType === 'ed25519') return { key, algorithms: EDWARDS };
  if (curve) return { key, algorithms: [curve] };
  throw jwtMisconfigured(`The JWT ${type}Key must be RSA of 2048 bits or more, P-256, P-384, P-521 or Ed25519.`);
}

function readPem(text: string, type: 'public' | 'private'): KeyObject {
  // A key pasted into YAML or saved by an editor may be indented, or start with a byte order mark.
  const pem = text
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .join('\n');
  try {
    return type === 'public' ? createPublicKey(pem) : createPrivateKey(pem);
  } catch {
    throw jwtMisconfigured(`The JWT ${type}Key is not an unencrypted ${type} key in PEM form.`);
  }
}

export function checkAlgorithms(wanted: readonly string[], possible: readonly JwtAlgorithm[]): void {
  if (wanted.length > 0 && wanted.every((name) => possible.includes(name as JwtAlgorithm))) return;
  throw jwtMisconfigured(
    `The JWT algorithms [${wanted.join(', ')}] do not fit the key, which serves ${possible.join(', ')}.`,
  );
}

/** The name of the one option that was given. */
export function theKeyOption<K extends string>(options: Partial<Record<K, unknown>>, names: readonly K[]): K {
  const given = names.filter((name) => options[name] !== undefined);
  if (given.length === 1) return given[0]!;
  throw jwtMisconfigured(`JWTs need exactly one of ${names.join(', ')}, but got ${given.join(' and ') || 'none'}.`);
}
