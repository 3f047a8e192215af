import { types } from 'node:util';
import { InvalidDataAccessApiUsageError } from '../errors/data-access-errors.js';
import type { SqlParameterSource } from '../sql/named-parameters.js';
import { looseName } from '../template/row-mapper.js';

/** The defined values of a source under the database's names for them, and the keys that match no name. */
export function matchNames(
  source: SqlParameterSource,
  names: readonly string[],
): { values: Map<string, unknown>; strays: string[] } {
  const values = new Map<string, unknown>();
  const strays: string[] = [];
  const loose = new Map(names.map((name) => [looseName(name), name]));
  for (const [key, value] of types.isMap(source) ? (source as Map<string, unknown>) : Object.entries(source)) {
    if (value === undefined) continue;
    const name = names.includes(key) ? key : loose.get(looseName(key));
    if (name === undefined) strays.push(key);
    else if (values.has(name)) throw new InvalidDataAccessApiUsageError(`Two values were given for ${name}.`);
    else values.set(name, value);
  }
  return { values, strays };
}
