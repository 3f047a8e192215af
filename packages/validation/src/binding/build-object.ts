import type { ObjectShape, Shape } from '../shape/shape.js';
import { type BindRun, FAILED } from './bind-run.js';

export type Fields = Record<string, unknown>;

const REFUSED = 'is not valid';

/**
 * Makes the object, passing its constructor the values that it names. A constructor that throws has refused the input,
 * and its words, which were not written for a client, are not passed on.
 */
export function instantiate(
  shape: ObjectShape,
  values: Fields,
  run: BindRun,
  complete: boolean,
): Fields | typeof FAILED {
  if (!shape.class) return {};
  if (shape.unbuildable) run.uncheckable(shape.type.name, shape.unbuildable);
  const type = shape.class as unknown as new (...args: unknown[]) => Fields;
  if (shape.constructorFields.length === 0) return new type();
  try {
    return new type(...shape.constructorFields.map((name) => (Object.hasOwn(values, name) ? values[name] : undefined)));
  } catch {
    return complete ? run.fail('invalid', REFUSED) : FAILED;
  }
}

/** Sets the field that `run.path` ends in, through a setter that may refuse the value. */
export function setThroughAccessor(target: Fields, name: string, value: unknown, run: BindRun): void {
  try {
    target[name] = value;
  } catch {
    run.fail('invalid', REFUSED, value);
  }
}

/** A class declares its fields as `undefined`, which `Object.assign(entity, patch)` would copy over real values. */
export function leaveAbsent(target: Fields, name: string): void {
  if (Object.hasOwn(target, name) && target[name] === undefined) delete target[name];
}

/** Whether merging the entry into another object could reach a prototype. Such entries are dropped. */
export function reachesPrototype(key: string, value: unknown): boolean {
  if (key === '__proto__') return true;
  return key === 'constructor' && typeof value === 'object' && value !== null && Object.hasOwn(value, 'prototype');
}

/** Puts first the members of a union that would keep the most of the input's keys. */
export function byKeysKept(members: readonly Shape[], keyCount: number, has: (name: string) => boolean): Shape[] {
  const kept = (shape: Shape): number => {
    // A map keeps every key, but an object that does so too is the closer fit.
    if (shape.kind !== 'object' || shape.rest) return keyCount - 0.5;
    return shape.fields.filter(({ name }) => has(name)).length;
  };
  return members.toSorted((a, b) => kept(b) - kept(a));
}
