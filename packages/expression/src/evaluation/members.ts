// Every way from one value to another passes through this file, which is what keeps an expression inside the objects
// that it was given.
import { types } from 'node:util';
import { messageOf } from '@vernal/core/internal';
import type { Fail } from '../errors/expression-errors.js';
import { elementAt, javaMethod, valueAt } from './java-methods.js';
import { describe, elementsOf, isRecord } from './values.js';

/** Stands for a property that the object does not have, as opposed to one that is undefined. */
export const ABSENT = Symbol('absent');

const FORBIDDEN = /^(?:constructor|prototype|__proto__|__(?:define|lookup)[GS]etter__)$/;

export function checkName(name: string, fail: Fail): void {
  if (FORBIDDEN.test(name)) fail(`An expression may not use '${name}'`);
}

function membersOf(target: unknown, name: string, fail: Fail): Record<string, unknown> {
  checkName(name, fail);
  if (typeof target === 'function') fail(`An expression may not use '${name}' of a function`);
  return Object(target) as Record<string, unknown>;
}

/** Reads a key, a field, an accessor, or what `getName()` or `isName()` returns. Otherwise gives {@link ABSENT}. */
export function readProperty(target: unknown, name: string, fail: Fail): unknown {
  const members = membersOf(target, name, fail);
  if (types.isMap(target) && target.has(name)) return target.get(name);
  if (isRecord(target) ? Object.hasOwn(target, name) : name in members) {
    const value = members[name];
    return typeof value === 'function' ? fail(`'${name}' is a method. Call it: ${name}()`) : value;
  }
  if (name === 'empty' && (typeof target === 'string' || Array.isArray(target))) return target.length === 0;
  const capitalized = name.charAt(0).toUpperCase() + name.slice(1);
  const getter = members[`get${capitalized}`] ?? members[`is${capitalized}`];
  return typeof getter === 'function' && getter.length === 0 ? getter.call(target) : ABSENT;
}

/** Reads `target[index]`. A key that a map lacks gives nothing; a position or a property that is missing fails. */
export function readIndex(target: unknown, index: unknown, fail: Fail): unknown {
  if (types.isMap(target)) return target.get(index);
  if (isRecord(target)) {
    if (typeof index === 'string') checkName(index, fail);
    return valueAt(target, index);
  }
  const items = typeof target === 'string' ? target : elementsOf(target);
  if (items !== undefined) return elementAt(items, index, fail);
  const value = typeof index === 'string' ? readProperty(target, index, fail) : ABSENT;
  return value === ABSENT ? fail(`There is nothing at this index of ${describe(target)}`) : value;
}

/** Calls a method. What an application's own method throws is passed on as it is. */
export function callMethod(target: unknown, name: string, args: readonly unknown[], fail: Fail): unknown {
  const method = membersOf(target, name, fail)[name];
  const kind = builtInKind(target);
  const isOwn = kind !== undefined && typeof method === 'function' && Object.hasOwn(Object(target), name);
  const java = kind && !isOwn ? javaMethod(kind, name) : undefined;
  if (java) return java(kind === 'collection' ? elementsOf(target) : target, args, fail);
  if (typeof method !== 'function') {
    const general = javaMethod('anything', name);
    return general ? general(target, args, fail) : fail(`There is no method ${name}() on ${describe(target)}`);
  }
  if (typeof target === 'object' && !Array.isArray(target)) return Reflect.apply(method, target, args);
  try {
    return Reflect.apply(method, target, args);
  } catch (error) {
    return fail(`${name}() failed: ${messageOf(error)}`);
  }
}

function builtInKind(value: unknown): 'string' | 'collection' | 'map' | undefined {
  if (typeof value === 'string') return 'string';
  if (Array.isArray(value) || types.isSet(value)) return 'collection';
  return types.isMap(value) || isRecord(value) ? 'map' : undefined;
}
