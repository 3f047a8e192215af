import { checkPasswordLength, malformedHash, MAX_PASSWORD_BYTES, type PasswordEncoder } from './password-encoder.js';

const HASH = /^\$(argon2(?:id|i|d))\$(?:v=\d+\$)?m=(\d+),t=(\d+),p=\d+\$[\w+/]+\$[\w+/]+$/;

/** Argon2id, in the PHC text form that Spring writes too. By default it uses 19 MiB and two passes. */
export class Argon2PasswordEncoder implements PasswordEncoder {
  readonly #cost: { memoryCost: number; timeCost: number; parallelism: number };

  /** `memory` is in KiB. */
  constructor(options: { memory?: number; iterations?: number; parallelism?: number } = {}) {
    const { memory = 19_456, iterations = 2, parallelism = 1 } = options;
    this.#cost = { memoryCost: memory, timeCost: iterations, parallelism };
  }

  async encode(password: string): Promise<string> {
    checkPasswordLength(password, MAX_PASSWORD_BYTES);
    const { hash } = await import('@node-rs/argon2');
    return hash(password, this.#cost);
  }

  async matches(password: string, encodedPassword: string): Promise<boolean> {
    if (!HASH.test(encodedPassword)) throw malformedHash('is not an Argon2 hash.');
    const { verify } = await import('@node-rs/argon2');
    return verify(encodedPassword, password);
  }

  upgradeEncoding(encodedPassword: string): boolean {
    const [, variant, memory, passes] = HASH.exec(encodedPassword) ?? [];
    return variant !== 'argon2id' || Number(memory) < this.#cost.memoryCost || Number(passes) < this.#cost.timeCost;
  }
}
