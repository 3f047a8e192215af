import { type PropertySource, VernalError } from '@vernal/core';

const INTEGER = /^random\.(int|long)(?:[([](?:(-?\d+),\s*)?(-?\d+)[)\]])?$/;

/** Answers for `random.value`, `random.uuid`, `random.int` and `random.long`, with a new, unguessable value each time. */
export const randomSource: PropertySource = {
  name: 'random',
  keys: () => [],
  getProperty(key) {
    if (key === 'random.value') return randomHex();
    if (key === 'random.uuid') return crypto.randomUUID();
    const [, type, min = '0', max] = INTEGER.exec(key) ?? [];
    if (!type) return undefined;
    // 128 bits, so that the remainder favours no part of a 64-bit range measurably.
    const bits = BigInt(`0x${randomHex()}`);
    if (max === undefined) return String(BigInt.asIntN(type === 'int' ? 32 : 64, bits));
    const size = BigInt(max) - BigInt(min);
    if (size <= 0n)
      throw new VernalError('PROPERTY_INVALID', `The range of \${${key}} is empty. Its upper bound is not part of it.`);
    return String(BigInt(min) + (bits % size));
  },
};

function randomHex(): string {
  return Buffer.from(crypto.getRandomValues(new Uint8Array(16))).toString('hex');
}
