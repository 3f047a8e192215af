import { types } from 'node:util';
import { ConversionFailedError, ConverterNotFoundError, type Fail } from '../errors/expression-errors.js';

const MAX_DATA_DEPTH = 200;

export type Numeric = number | bigint;

export function isNumeric(value: unknown): value is Numeric {
  return typeof value === 'number' || typeof value === 'bigint';
}

/** Whether this is an object literal, of any realm. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** The entries of a `Map` or an object literal, which the language treats alike. */
export function entriesOf(value: unknown): [unknown, unknown][] | undefined {
  if (types.isMap(value)) return [...value];
  return isRecord(value) ? Object.entries(value) : undefined;
}

/** The elements of an array, a set or any other iterable object. */
export function elementsOf(value: unknown): readonly unknown[] | undefined {
  if (Array.isArray(value)) return value;
  if (typeof value !== 'object' || value === null || types.isMap(value)) return undefined;
  return Symbol.iterator in value ? [...(value as Iterable<unknown>)] : undefined;
}

/** Names the type for a message. The value itself may be a secret, and is never shown. */
export function describe(value: unknown): string {
  if (value == null) return 'null';
  if (typeof value !== 'object') return `a ${typeof value}`;
  if (Array.isArray(value)) return 'a list';
  return isRecord(value) ? 'an object' : `an instance of ${value.constructor?.name}`;
}

/** As in Spring, only a boolean or a word for one is a condition. Nothing is "truthy". */
export function toBoolean(value: unknown, fail: Fail): boolean {
  if (typeof value === 'boolean') return value;
  const reason = `A boolean is needed here, but this is ${describe(value)}`;
  if (value === null) return fail(reason);
  if (typeof value !== 'string') return fail(reason, new ConverterNotFoundError(reason));
  const word = value.trim().toLowerCase();
  if (['true', 'on', 'yes', '1'].includes(word)) return true;
  if (['false', 'off', 'no', '0'].includes(word)) return false;
  return fail(reason, word ? new ConversionFailedError(reason) : undefined);
}

/** The value as text. Objects show their content, since the text may be a cache key that must tell them apart. */
export function toText(value: unknown, fail: Fail, depth = 0): string {
  if (typeof value !== 'object' || value === null) {
    return typeof value === 'function' ? fail('A function has no text') : String(value ?? null);
  }
  if (depth > MAX_DATA_DEPTH) fail('This value is circular, or nested too deeply');
  if (types.isDate(value)) return value.toJSON() ?? 'Invalid Date';
  const text = (part: unknown): string => toText(part, fail, depth + 1);
  if (Array.isArray(value) || types.isSet(value)) return [...value].map(text).join(',');
  const own = typeof value.toString === 'function' ? String(value.toString()) : undefined;
  if (own !== undefined && !own.startsWith('[object ')) return own;
  const entries = entriesOf(value) ?? Object.entries(value);
  if (entries.length === 0 && !entriesOf(value)) fail(`Give ${describe(value)} a toString() to use it as text`);
  return `{${entries.map(([key, item]) => `${text(key)}=${text(item)}`).join(', ')}}`;
}

/** Lists, sets, maps and dates are equal by content. Other objects are equal if identical, or if `equals` says so. */
export function areEqual(left: unknown, right: unknown, fail: Fail, depth = 0): boolean {
  if (left == null || right == null) return left == null && right == null;
  if (left === right) return true;
  if (isNumeric(left) && isNumeric(right)) return left <= right && left >= right;
  if (typeof left !== 'object' || typeof right !== 'object') return false;
  if (depth > MAX_DATA_DEPTH) fail('These values are circular, or nested too deeply');
  const same = (a: unknown, b: unknown): boolean => areEqual(a, b, fail, depth + 1);
  if (Array.isArray(left)) {
    return Array.isArray(right) && left.length === right.length && left.every((item, at) => same(item, right[at]));
  }
  if (types.isDate(left)) return types.isDate(right) && left.getTime() === right.getTime();
  if (types.isSet(left)) {
    return types.isSet(right) && left.size === right.size && [...left].every((item) => right.has(item));
  }
  if ('equals' in left && typeof left.equals === 'function') return left.equals(right) === true;
  const [ours, theirs] = [entriesOf(left), entriesOf(right)];
  if (!ours || ours.length !== theirs?.length) return false;
  const byKey = new Map(theirs);
  return ours.every(([key, item]) => byKey.has(key) && same(item, byKey.get(key)));
}

/** Negative, zero or positive; `NaN` if the two have no order. Null comes before everything. */
export function compare(left: unknown, right: unknown, fail: Fail): number {
  if (left == null || right == null) return Number(left != null) - Number(right != null);
  if (types.isDate(left) && types.isDate(right)) return left.getTime() - right.getTime();
  const alike = typeof left === typeof right && (typeof left === 'string' || typeof left === 'boolean');
  if (alike || (isNumeric(left) && isNumeric(right)))
    return left < right ? -1 : left > right ? 1 : left >= right ? 0 : NaN;
  if (typeof left === 'object' && 'compareTo' in left && typeof left.compareTo === 'function') {
    return Number(left.compareTo(right));
  }
  return fail(`Cannot compare ${describe(left)} with ${describe(right)}`);
}
