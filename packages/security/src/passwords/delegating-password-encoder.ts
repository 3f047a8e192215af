import { VernalError } from '@vernal/core';
import { Argon2PasswordEncoder } from './argon2-password-encoder.js';
import { BCryptPasswordEncoder } from './bcrypt-password-encoder.js';
import { malformedHash, type PasswordEncoder } from './password-encoder.js';
import { sameSecret } from './same-secret.js';

const PREFIXED = /^\{([^{}]{1,64})\}(.*)$/s;

const plainText: PasswordEncoder = {
  encode: async (password) => password,
  matches: async (password, stored) => sameSecret(password, stored),
};

/** Writes `{argon2}…`, and reads that, `{bcrypt}…` and `{noop}…` by their prefix, as Spring's encoder of this name does. */
export class DelegatingPasswordEncoder implements PasswordEncoder {
  readonly #id: string;
  readonly #encoders: Map<string, PasswordEncoder>;

  /** `encoders` adds to the built-in ones or replaces them, and `idForEncode` picks the one that writes. */
  constructor(idForEncode = 'argon2', encoders: Readonly<Record<string, PasswordEncoder>> = {}) {
    const argon2 = new Argon2PasswordEncoder();
    const builtIn = {
      argon2,
      'argon2@SpringSecurity_v5_8': argon2,
      bcrypt: new BCryptPasswordEncoder(),
      noop: plainText,
    };
    this.#id = idForEncode;
    this.#encoders = new Map(Object.entries({ ...builtIn, ...encoders }));
    if (!this.#encoders.has(idForEncode)) {
      throw new VernalError(
        'SECURITY_MISCONFIGURED',
        `There is no password encoder '${idForEncode}'. ${this.#known()}`,
      );
    }
  }

  async encode(password: string): Promise<string> {
    return `{${this.#id}}${await this.#encoders.get(this.#id)!.encode(password)}`;
  }

  async matches(password: string, encodedPassword: string): Promise<boolean> {
    const [, id = '', hash = ''] = PREFIXED.exec(encodedPassword) ?? [];
    const encoder = this.#encoders.get(id);
    if (!encoder) throw malformedHash(`does not start with the id of its encoder. ${this.#known()}`);
    return encoder.matches(password, hash);
  }

  upgradeEncoding(encodedPassword: string): boolean {
    const [, id, hash = ''] = PREFIXED.exec(encodedPassword) ?? [];
    return id !== this.#id || (this.#encoders.get(id)!.upgradeEncoding?.(hash) ?? false);
  }

  #known(): string {
    return `The ids are ${[...this.#encoders.keys()].map((id) => `{${id}}`).join(', ')}.`;
  }
}
