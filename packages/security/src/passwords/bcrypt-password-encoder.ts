import { checkPasswordLength, malformedHash, type PasswordEncoder } from './password-encoder.js';

const HASH = /^\$2[aby]\$(\d\d)\$[./A-Za-z0-9]{53}$/;
const BYTES_READ_BY_BCRYPT = 72;

/** bcrypt, compatible with Spring's. It refuses to encode a password that bcrypt would cut short. */
export class BCryptPasswordEncoder implements PasswordEncoder {
  readonly #strength: number;

  /** Each step of `strength` doubles the work. */
  constructor(strength = 10) {
    this.#strength = strength;
  }

  async encode(password: string): Promise<string> {
    checkPasswordLength(password, BYTES_READ_BY_BCRYPT);
    const { hash } = await import('@node-rs/bcrypt');
    return hash(password, this.#strength);
  }

  async matches(password: string, encodedPassword: string): Promise<boolean> {
    if (!HASH.test(encodedPassword)) throw malformedHash('is not a bcrypt hash.');
    const { verify } = await import('@node-rs/bcrypt');
    // Checked in any case, so that the time taken says nothing.
    const matches = await verify(password, encodedPassword);
    // bcrypt reads 72 bytes, so it would take any password that merely starts like a long one.
    return matches && Buffer.byteLength(password) <= BYTES_READ_BY_BCRYPT;
  }

  upgradeEncoding(encodedPassword: string): boolean {
    return Number(HASH.exec(encodedPassword)?.[1]) < this.#strength;
  }
}
