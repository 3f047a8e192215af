import { InvalidDataAccessApiUsageError } from '@vernal/jdbc';
import type { EntityModel, RelationModel } from '../entity/entity-model.js';
import { PropertyReferenceError } from '../entity/mapping-errors.js';
import type { Condition, Test } from './condition.js';

type Value = string | number | bigint | boolean | Date | Uint8Array;

type Filter<F> = [F] extends [Value] ? F | readonly F[] : F extends readonly (infer E)[] ? E | Where<E> : F | Where<F>;

/**
 * The values that properties must have. An array allows any of its values, an entity stands for its id, any other
 * object looks into a relation, and
 * `undefined` leaves a property out of the filter.
 */
export type Where<T> = { readonly [K in keyof T]?: Filter<NonNullable<T[K]>> | null | undefined };

const MAX_DEPTH = 8;

export function conditionOf(entity: EntityModel, where: object | undefined): Condition {
  const tests = where === undefined ? [] : testsOf(entity, where, []);
  return tests.length === 0 ? [] : [tests];
}

function testsOf(entity: EntityModel, where: unknown, relations: readonly RelationModel[]): Test[] {
  if (typeof where !== 'object' || where === null || Array.isArray(where) || relations.length > MAX_DEPTH)
    throw new InvalidDataAccessApiUsageError(
      `A filter on ${entity.name} must be an object, at most ${MAX_DEPTH} relations deep.`,
    );
  return Object.entries(where).flatMap(([name, value]: [string, unknown]): Test[] => {
    const column = entity.columns.get(name);
    const relation = entity.relations.get(name);
    if (!relation && (!column || column.json)) {
      const names = [...entity.columns.keys(), ...entity.relations.keys()].filter((other) => other !== name);
      throw new PropertyReferenceError(name, `${entity.name} cannot be filtered by`, names);
    }
    if (value === undefined) return [];
    const path = { relations: relation ? [...relations, relation] : relations, column };
    // An entity stands for its id, not for every field that it happens to have.
    if (relation && value !== null && !(value instanceof relation.target.class.class))
      return testsOf(relation.target, value, path.relations);
    return [{ path, operator: Array.isArray(value) ? 'in' : '=', negated: false, ignoreCase: false, values: [value] }];
  });
}
