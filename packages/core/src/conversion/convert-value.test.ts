import { describe, expect, it } from '@jest/globals';
import { DataSize, Duration, reflectClass, TypeMismatchError } from '../index.js';
import { convertValue } from '../internal.js';

const [string, number, boolean, bigint, nil] = ['string', 'number', 'boolean', 'bigint', 'null'].map((kind) => ({
  kind,
}));
const literal = (value, name?) => ({ kind: 'literal', value, name });
const union = (...members) => ({ kind: 'union', members });
const array = (element) => ({ kind: 'array', element });
const global = (name, ...args) => ({ kind: 'object-type', id: `global#${name}`, name, args });

describe('convertValue', () => {
  it.each([
    [' 42 ', number, 42],
    ['1e3', number, 1000],
    ['-.5', number, -0.5],
    ['0.30000000000000004', number, 0.1 + 0.2],
    ['9007199254740993', bigint, 9007199254740993n],
    [' OFF ', boolean, false],
    ['Yes', boolean, true],
    [8080, string, '8080'],
    ['', union(number, nil), null],
    ['', union(string, nil), ''],
    ['1', union(boolean, number), 1],
    ['read-only', union(literal('READ_ONLY'), literal('WRITE')), 'READ_ONLY'],
    ['High', union(literal(0, 'Low'), literal(1, 'High')), 1],
    ['1, 2', array(number), [1, 2]],
    ['', array(number), []],
    ['a,b,a', global('Set', string), new Set(['a', 'b'])],
    [{ 1: 'on' }, global('Map', number, boolean), new Map([[1, true]])],
    [new Map([['a', '1']]), global('Record', string, number), { a: 1 }],
    ['a,1', { kind: 'tuple', elements: [{ type: string }, { type: number }] }, ['a', 1]],
    ['2024-02-29', global('Date'), new Date('2024-02-29T00:00:00Z')],
    ['2024-05-17T09:30+02:00', global('Date'), new Date('2024-05-17T07:30:00Z')],
    ['https://example.com/a', global('URL'), new URL('https://example.com/a')],
    ['^a+$', global('RegExp'), /^a+$/],
  ])('converts %p', (value, type, expected) => {
    expect(convertValue(value, type)).toEqual(expected);
  });

  it.each([
    ['12px', number],
    ['', number],
    ['0x10', number],
    ['9007199254740993', number],
    ['1e999', number],
    ['1e-999', number],
    ['0.1234567890123456789012', number],
    [null, number],
    ['1.5', bigint],
    ['maybe', boolean],
    ['2023-02-29', global('Date')],
    ['2024-05-17T24:00', global('Date')],
    ['bird', union(literal('cat'), literal('dog'))],
    ['1,x', array(number)],
    [{ 1: 'a', '01': 'b' }, global('Map', number, string)],
  ])('refuses %p, and ends the chain of causes', (value, type) => {
    expect(() => convertValue(value, type)).toThrow(TypeMismatchError);
    expect(() => convertValue(value, type)).toThrow(expect.not.objectContaining({ cause: expect.anything() }));
  });

  it('keeps an object of the right class, and has no conversion for another', () => {
    class Wheel {}
    class Engine {}
    const wheels = [new Wheel()];
    expect(convertValue(wheels, array(reflectClass(Wheel).type))).toBe(wheels);
    expect(() => convertValue(new Wheel(), reflectClass(Engine).type)).toThrow(
      'An instance of Wheel cannot be converted to Engine.',
    );
  });
});

describe('Duration and DataSize', () => {
  it.each([
    ['30s', 30_000],
    ['1.1s', 1100],
    ['PT1M30S', 90_000],
    ['-P1DT1H', -90_000_000],
    ['250', 250],
  ])('reads the duration %s', (text, millis) => {
    expect(Duration.of(text).toMillis()).toBe(millis);
    expect(Duration.of(String(Duration.of(text)))).toEqual(Duration.of(millis));
  });

  it.each(['', 'P', 'PT', 'P1M', '5 parsecs', '0.5ms', NaN])('refuses the duration %p', (text) => {
    expect(() => Duration.of(text)).toThrow(TypeMismatchError);
  });

  it('reads sizes in powers of 1,024', () => {
    expect(DataSize.of('10MB').toBytes()).toBe(10_485_760);
    expect(String(DataSize.of('1.5mb'))).toBe('1536KB');
    expect(() => DataSize.of('0.1KB')).toThrow('whole bytes');
  });
});
