import { InvalidDataAccessApiUsageError } from '@vernal/jdbc';
import { sql } from 'kysely';
import type { EntityModel, RelationModel } from '../entity/entity-model.js';
import { type Condition, type Test, TEXT_OPERATORS } from '../query/condition.js';
import type { Database, Sql } from './database.js';
import { idOf, toColumnValue } from './entity-values.js';
import { matchText } from './text-match.js';

/** An entity's table within a statement. A DELETE has no alias, and so can test only the table's own columns. */
export interface Scope {
  readonly database: Database;
  readonly entity: EntityModel;
  readonly alias: string | undefined;
}

export function whereSql(scope: Scope, condition: Condition): Sql {
  if (condition.length === 0) return sql``;
  return sql` where ${sql.join(
    condition.map((tests) => sql`(${allOf(scope, tests)})`),
    sql` or `,
  )}`;
}

/** The FROM and WHERE of a subquery over the rows that a relation leads to from the scope's row. */
export function follow(scope: Scope, { join, target }: RelationModel): { inner: Scope; source: Sql } {
  const { database, entity, alias } = scope;
  const inner = { database, entity: target, alias: `${alias}r` };
  const table = database.table(target.table, inner.alias);
  const ownId = database.column(entity.id.column, alias);
  const theirId = database.column(target.id.column, inner.alias);
  if (join.kind === 'own-key')
    return { inner, source: sql`from ${table} where ${theirId} = ${database.column(join.column, alias)}` };
  if (join.kind === 'their-key')
    return { inner, source: sql`from ${table} where ${database.column(join.column, inner.alias)} = ${ownId}` };
  const link = `${alias}j`;
  const joined = sql`${database.table(join.table, link)} join ${table} on ${theirId} = ${database.column(join.theirColumn, link)}`;
  return { inner, source: sql`from ${joined} where ${database.column(join.ownColumn, link)} = ${ownId}` };
}

/**
 * A test through a relation becomes an EXISTS, so that no row is ever repeated and pages stay exact. Tests through the
 * same relation share one, since they speak of the same related row.
 */
function allOf(scope: Scope, tests: readonly Test[]): Sql {
  const parts: Sql[] = [];
  const nested = new Map<RelationModel, Test[]>();
  for (const test of tests) {
    const {
      relations: [relation, ...relations],
      column,
    } = test.path;
    if (!relation) {
      const convert = (value: unknown): unknown => toColumnValue(scope.entity, column!, value);
      parts.push(compare(scope, column!.column, test, convert));
    } else if (
      relations.length === 0 &&
      (!column || (column === relation.target.id && isPlainKeyTest(relation, test)))
    ) {
      parts.push(testRelation(scope, relation, test));
    } else nested.set(relation, [...(nested.get(relation) ?? []), { ...test, path: { relations, column } }]);
  }
  for (const [relation, inside] of nested) {
    const { inner, source } = follow(scope, relation);
    parts.push(sql`exists (select 1 ${source} and ${allOf(inner, inside)})`);
  }
  return sql.join(parts, sql` and `);
}

function isPlainKeyTest({ join }: RelationModel, { operator }: Test): boolean {
  return join.kind === 'own-key' && !TEXT_OPERATORS.has(operator);
}

/** Tests which entities a relation holds, or whether it holds any. */
function testRelation(scope: Scope, relation: RelationModel, test: Test): Sql {
  const { join, target } = relation;
  const convert = (value: unknown): unknown => idOf(target, value);
  if (join.kind === 'own-key') return compare(scope, join.column, test, convert);
  const { inner, source } = follow(scope, relation);
  if (test.operator === 'empty' || test.operator === 'null' || test.values[0] === null)
    return sql`${sql.raw(test.negated ? 'exists' : 'not exists')} (select 1 ${source})`;
  const holds = compare(
    inner,
    target.id.column,
    { ...test, operator: test.operator === 'in' ? 'in' : '=', negated: false },
    convert,
  );
  return sql`${sql.raw(test.negated ? 'not exists' : 'exists')} (select 1 ${source} and ${holds})`;
}

function compare(scope: Scope, name: string, test: Test, convert: (value: unknown) => unknown): Sql {
  const holds = affirm(scope, scope.database.column(name, scope.alias), test, convert);
  return test.negated ? sql`not (${holds})` : holds;
}

function affirm({ database }: Scope, column: Sql, test: Test, convert: (value: unknown) => unknown): Sql {
  const { operator, ignoreCase, values } = test;
  const [first, second] = values;
  if (operator === 'null' || (operator === '=' && first === null)) return sql`${column} is null`;
  if (operator === 'true' || operator === 'false') return sql`${column} = ${operator === 'true'}`;
  if (TEXT_OPERATORS.has(operator) || (operator === '=' && ignoreCase && database.dialect === 'sqlite'))
    return matchText(database.dialect, column, operator, first, ignoreCase);

  const subject = ignoreCase ? sql`lower(${column})` : column;
  const operand = (value: unknown): Sql => {
    if (value === null) throw new InvalidDataAccessApiUsageError('Only equality can be tested against null.');
    return ignoreCase ? sql`lower(${convert(value)})` : database.operand(convert(value));
  };
  if (operator === 'between') return sql`${subject} between ${operand(first)} and ${operand(second)}`;
  if (operator !== 'in') return sql`${subject} ${sql.raw(operator)} ${operand(first)}`;
  if (typeof first !== 'object' || first === null || !(Symbol.iterator in first))
    throw new InvalidDataAccessApiUsageError('In and NotIn need an array or a Set.');
  const items = Array.from(first as Iterable<unknown>, operand);
  return items.length === 0 ? sql`1 = 0` : sql`${subject} in (${sql.join(items)})`;
}
