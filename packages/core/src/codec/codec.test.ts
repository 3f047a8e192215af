import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { Duration, typeOf } from '../index.js';
import { Codec, NotSerializableError, UnreadableValueError } from '../internal.js';

class Item {
  constructor(readonly name: string) {
    if (!name) throw new Error('A constructor ran.');
  }
}
class Cart {
  items = new Map<string, Item[]>();
  self?: Cart;
}
class Vault {
  #secret = 1;
  open(): number {
    return this.#secret;
  }
}

const copyOf = (value: unknown): unknown => new Codec().decode(new Codec().encode(value));

test('any tree of data comes back equal', () => {
  const anything = fc.anything({
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withTypedArray: true,
    withNullPrototype: true,
    stringUnit: 'binary',
  });
  const codec = new Codec();
  const property = fc.property(anything, (value) => {
    const text = codec.encode(value);
    expect(fc.stringify(codec.decode(text))).toBe(fc.stringify(value));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('the first format stays readable', async () => {
  const stored =
    '[1,[0],["array",["undefined"],["number","NaN"],["bigint","9007199254740993"],[1],[2],[3],[4],[5],[6],[7],[8]],["date",86400000],' +
    '["set",1],["map","k",null],["bytes","Buffer","AP8="],["regexp","a+","i"],["url","https://example.com/"],' +
    '["instance","@vernal/core#Duration","millis",5],["object","a",true]]';
  const value = [
    undefined,
    NaN,
    2n ** 53n + 1n,
    new Date(86_400_000),
    new Set([1]),
    new Map([['k', null]]),
    Buffer.from([0, 255]),
    /a+/i,
    new URL('https://example.com/'),
    Duration.of(5),
    { a: true },
  ];
  expect(new Codec().decode(stored)).toEqual(value);
  expect(new Codec().encode(value)).toBe(stored);
});

test('instances come back as their classes only where a declared type leads to them', async () => {
  const cart = new Cart();
  cart.items.set('fruit', [new Item('fig')]);
  cart.self = cart;
  const text = new Codec().encode([cart]);
  const reader = new Codec();
  expect(() => reader.decode(text)).toThrow(UnreadableValueError);
  await reader.learn(typeOf<Cart[]>());
  const [copy] = reader.decode(text) as Cart[];
  expect(copy!.self).toBe(copy);
  expect([copy, copy!.items.get('fruit')![0]]).toEqual([expect.any(Cart), expect.any(Item)]);
});

test('a key named __proto__ stays a key, and depth does not overflow the stack', () => {
  const copy = copyOf(JSON.parse('{"__proto__":{"admin":true}}')) as { admin?: true };
  expect([Object.keys(copy), copy.admin]).toEqual([['__proto__'], undefined]);
  let chain: { next?: unknown } = {};
  for (let depth = 0; depth < 30_000; depth++) chain = { next: chain };
  expect(copyOf(chain)).toHaveProperty('next.next');
});

test.each([
  [(): void => {}],
  [Symbol('s')],
  [new Vault()],
  [new WeakMap()],
  [Promise.resolve()],
  [new Error('e')],
  [new (class Stack extends Array {})()],
])('what would not come back the same is refused, with its path (%#)', (value) => {
  const encode = (): string => new Codec().encode({ list: [0, value] }, 'cart');
  expect(encode).toThrow(NotSerializableError);
  expect(encode).toThrow(/^cart\.list\[1\] cannot be stored/);
});

test.each([
  '',
  '{}',
  '[1]',
  '[2,null]',
  '[1,[4]]',
  '[1,[0],["bytes","Function",""]]',
  '[1,[0],["object","a"]]',
  '[1,["bigint","x"]]',
])('the text %s is unreadable', (text) => expect(() => new Codec().decode(text)).toThrow(UnreadableValueError));
