import { createHash, timingSafeEqual } from 'node:crypto';

/** Compares in a time that tells nothing of where two secrets differ. */
export function sameSecret(a: string | Uint8Array, b: string | Uint8Array): boolean {
  return timingSafeEqual(createHash('sha256').update(a).digest(), createHash('sha256').update(b).digest());
}
