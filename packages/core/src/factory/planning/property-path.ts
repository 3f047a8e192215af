import { types } from 'node:util';
import { convertValue } from '../../conversion/convert-value.js';
import { reflectInstance } from '../../reflection/reflect-class.js';
import type { TypeDescription } from '../../types/description.js';
import { nonNullType } from '../../types/match-type.js';

/** A property's name, or what stands between brackets. */
export interface PathStep {
  readonly key: string;
  readonly indexed: boolean;
}

/** A place that holds a value of a declared type. */
export interface Slot {
  readonly type: TypeDescription;
  get(): unknown;
  set(value: unknown): void;
}

/** The names through which a path could leave its bean and change a class. */
export const FORBIDDEN: ReadonlySet<string> = new Set(['__proto__', 'constructor', 'prototype']);

const UNREFLECTED: TypeDescription = { kind: 'unreflected' };

/** Splits `wheels['a.b'].size` into its steps. Undefined if it is malformed. */
export function parsePropertyPath(path: string): PathStep[] | undefined {
  const text = `.${path}`;
  const parts = [...text.matchAll(/\.([^.[\]]+)|\[([^\]]+)\]/gy)];
  if (parts.map(([written]) => written).join('') !== text) return undefined;
  return parts.map(([, name, index]) => ({
    key: name ?? index!.replace(/^(['"])(.*)\1$/s, '$2'),
    indexed: name === undefined,
  }));
}

/** One element of an array, a `Map` or a record. An array grows by one element at a time, so it never has a hole. */
export function elementSlot(
  holder: object,
  declared: TypeDescription,
  key: string,
  refuse: (reason: string) => never,
): Slot {
  const type = nonNullType(declared);
  if (Array.isArray(holder)) {
    const index = Number(key);
    if (!/^\d+$/.test(key) || index > holder.length) refuse(`[${key}] is no place in a list of ${holder.length}`);
    return {
      type: type.kind === 'array' ? type.element : UNREFLECTED,
      get: () => holder[index] as unknown,
      set: (value) => void (holder[index] = value),
    };
  }
  const named = type.kind === 'object-type' ? type : undefined;
  const [keyType = UNREFLECTED, valueType = UNREFLECTED] = named?.args ?? [];
  if (types.isMap(holder)) {
    const entry = convertValue(key, keyType);
    return { type: valueType, get: () => holder.get(entry), set: (value) => void holder.set(entry, value) };
  }
  if (reflectInstance(holder) || types.isSet(holder)) refuse(`[${key}] is applied to no array, Map or record`);
  if (FORBIDDEN.has(key)) refuse(`'${key}' may not be a key`);
  const record = holder as Record<string, unknown>;
  return {
    type: named?.index?.value ?? valueType,
    get: () => (Object.hasOwn(record, key) ? record[key] : undefined),
    set: (value) => void (record[key] = value),
  };
}
