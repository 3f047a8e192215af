import { types } from 'node:util';
import type { LiteralType, TypeDescription } from '../types/description.js';
import { DATA_SIZE_FORMS, DataSize, parseBytes } from './data-size.js';
import { Duration, DURATION_FORMS, parseMillis } from './duration.js';
import { parseBigInt, parseBoolean, parseDate, parseNumber } from './parse-text.js';

/** A type whose values are written as one piece of text. */
export interface Scalar {
  /** What it accepts, as it reads in a sentence: `a number`. */
  readonly expected: string;
  /** Whether the value has this type already. */
  is(value: unknown): boolean;
  /** Undefined when the text does not spell a value exactly. */
  parse(text: string): unknown;
}

const SCALARS = new Map<string | undefined, Scalar>(
  Object.entries<Scalar>({
    string: { expected: 'text', is: (value) => typeof value === 'string', parse: (text) => text },
    number: { expected: 'a number', is: (value) => typeof value === 'number', parse: parseNumber },
    bigint: { expected: 'a whole number', is: (value) => typeof value === 'bigint', parse: parseBigInt },
    boolean: { expected: 'true or false', is: (value) => typeof value === 'boolean', parse: parseBoolean },
    'global#Date': {
      expected: 'an ISO 8601 date, to the millisecond at most, such as 2024-05-17 or 2024-05-17T09:30:00Z',
      is: (value) => types.isDate(value) && !Number.isNaN(value.getTime()),
      parse: parseDate,
    },
    'global#URL': {
      expected: 'an absolute URL',
      is: (value) => value instanceof URL,
      parse: (text) => (URL.canParse(text) ? new URL(text) : undefined),
    },
    'global#RegExp': { expected: 'a regular expression', is: types.isRegExp, parse: parseRegExp },
    '@vernal/core#Duration': {
      expected: DURATION_FORMS,
      is: (value) => value instanceof Duration,
      parse: (text) => (parseMillis(text) === undefined ? undefined : Duration.of(text)),
    },
    '@vernal/core#DataSize': {
      expected: DATA_SIZE_FORMS,
      is: (value) => value instanceof DataSize,
      parse: (text) => (parseBytes(text) === undefined ? undefined : DataSize.of(text)),
    },
  }),
);

/** How to read the type from text, or undefined if it is not a scalar. */
export function scalarOf(type: TypeDescription): Scalar | undefined {
  if (type.kind === 'literal') return literalScalar(type);
  if (type.kind !== 'object-type') return SCALARS.get(type.kind);
  // Node's own `URL` is declared in a module, and only re-declared as a global.
  if (type.name === 'URL' && /^(node:|url#|@types\/node)/.test(type.id ?? '')) return SCALARS.get('global#URL');
  return SCALARS.get(type.id);
}

/** Whether the text is the literal, or its name in an enum, in Spring Boot's relaxed way: `read-only` is `READ_ONLY`. */
export function looselyNames(text: string, literal: LiteralType): boolean {
  const loosen = (name: string): string => name.trim().toLowerCase().replace(/[-_]/g, '');
  return [literal.value, literal.name].some((name) => typeof name === 'string' && loosen(name) === loosen(text));
}

function literalScalar({ value, name }: LiteralType): Scalar {
  const base = SCALARS.get(typeof value)!;
  return {
    expected: typeof value === 'string' ? `'${value}'` : (name ?? String(value)),
    is: (candidate) => candidate === value,
    parse: (text) => (base.parse(text) === value || (typeof value !== 'string' && text === name) ? value : undefined),
  };
}

function parseRegExp(text: string): RegExp | undefined {
  try {
    return new RegExp(text);
  } catch {
    return undefined;
  }
}
