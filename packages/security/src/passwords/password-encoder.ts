import { typeOf, VernalError } from '@vernal/core';

/** Hashes passwords, and checks them against their hashes. */
export interface PasswordEncoder {
  encode(password: string): Promise<string>;
  matches(password: string, encodedPassword: string): Promise<boolean>;
  /** Whether this hash is weaker than what `encode` gives now. */
  upgradeEncoding?(encodedPassword: string): boolean;
}

/** The token of {@link PasswordEncoder}. */
export const PasswordEncoder = typeOf<PasswordEncoder>();

export const MAX_PASSWORD_BYTES = 4096;

export function checkPasswordLength(password: string, limit: number): void {
  if (Buffer.byteLength(password) <= limit) return;
  throw new VernalError('PASSWORD_TOO_LONG', `A password can have at most ${limit} bytes in UTF-8.`);
}

/** It never quotes the stored value, which may be a password that somebody forgot to encode. */
export function malformedHash(problem: string): VernalError {
  return new VernalError('PASSWORD_HASH_MALFORMED', `A stored password ${problem}`);
}
