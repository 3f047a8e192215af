import { formatType, identityOf, nonNullType, type ParameterDescription } from '@vernal/core/internal';
import type { EntityModel } from '../entity/entity-model.js';
import { MappingError } from '../entity/mapping-errors.js';
import { type FetchPlan, fetchPlan } from '../entity/property-path.js';
import { isColumnType, primitiveOf } from '../entity/read-entity.js';
import type { Selection } from '../store/entity-reader.js';
import { within } from '../store/entity-store.js';
import { sortKeyOf } from '../store/order-sql.js';
import { arityOf, type Comparison, type Condition } from './condition.js';
import { type DerivedQuery, parseMethodName } from './parse-method-name.js';
import { onlyResult, type QueryBody, requestOf, type Signature, valuesOf } from './signature.js';

/** Implements a method by what its name says. `graph` is what to load unless a call says otherwise. */
export function deriveQuery(name: string, signature: Signature, entity: EntityModel, graph: FetchPlan): QueryBody {
  const query = parseMethodName(name, entity);
  checkParameters(query, signature);
  checkResult(query, signature, entity);
  for (const { property } of query.orders) sortKeyOf(entity, property);
  const { action, limit } = query;

  return async (store, args) => {
    const condition = bind(query, valuesOf(signature, args));
    if (action === 'count') return store.reader.count(entity, condition);
    if (action === 'exists') return store.reader.exists(entity, condition);
    const { pageable, orders, include } = requestOf(signature, args);
    const plan = include ? fetchPlan(entity, include) : graph;
    const whole: Selection = { condition, limit, orders: [...query.orders, ...orders] };
    const selection = pageable ? within(whole, pageable, 0) : whole;

    if (action === 'delete' && signature.shape !== 'list') {
      const count = await store.remover.removeWhere(entity, selection);
      return signature.shape === 'void' ? undefined : count;
    }
    if (action === 'delete') {
      return store.database.atomically(async () => {
        const found = await store.find(selection, plan);
        await store.remover.removeByIds(
          entity,
          found.map((object) => object[entity.id.property]),
        );
        return found;
      });
    }
    if (signature.shape === 'page') return store.findPage(whole, pageable!, plan);
    if (signature.shape === 'slice') return store.findSlice(whole, pageable!, plan);
    if (signature.shape === 'list') return store.find(selection, plan);
    // A second row is all it takes to know that there are too many.
    return onlyResult(await store.find({ ...selection, limit: limit ?? 2 }, plan), signature);
  };
}

function bind({ alternatives }: DerivedQuery, values: unknown[]): Condition {
  return alternatives.map((tests) =>
    tests.map((test) => ({ ...test, values: values.splice(0, arityOf(test.operator)) })),
  );
}

function checkParameters({ alternatives }: DerivedQuery, { values }: Signature): void {
  const uses = alternatives.flat().flatMap((test) => Array<Comparison>(arityOf(test.operator)).fill(test));
  if (uses.length !== values.length)
    throw new MappingError(`Its name calls for ${uses.length} argument(s), but it takes ${values.length}.`);
  values.forEach((parameter, index) => checkParameter(parameter, uses[index]!));
}

function checkParameter(
  { name, type: declared, optional }: ParameterDescription,
  { operator, path }: Comparison,
): void {
  if (optional) {
    throw new MappingError(
      `Its parameter ${name} is optional, and a missing value would match nothing.\n\n` +
        'For a filter that may be left out, use findAll({ where }).',
    );
  }
  const given = nonNullType(declared);
  const element =
    given.kind === 'array'
      ? given.element
      : /Set$|^Iterable$/.test(identityOf(given)?.split('#')[1] ?? '') && given.kind === 'object-type'
        ? given.args?.[0]
        : undefined;
  if ((operator === 'in') !== (element !== undefined))
    throw new MappingError(
      operator === 'in'
        ? `Its parameter ${name} must be an array or a Set.`
        : `Its parameter ${name} is a list, which needs In or NotIn.`,
    );
  const type = element ?? given;
  const column = path.column ?? path.relations.at(-1)!.target.id;
  const [actual, wanted] = [type, column.type].map((each) =>
    primitiveOf(each).replace('bigint', 'number').replace('Buffer', 'Uint8Array'),
  );
  const mixed = column.type.kind === 'union' && wanted === formatType(column.type);
  if (isColumnType(type) ? actual !== wanted && !mixed : path.column && type.kind === 'object-type')
    throw new MappingError(
      `Its parameter ${name} is ${formatType(type)}, but ${column.property} is ${formatType(column.type)}.`,
    );
}

function checkResult({ action, limit }: DerivedQuery, signature: Signature, entity: EntityModel): void {
  const { shape, element } = signature;
  const gives = (kind: string): boolean => shape === 'one' && element.kind === kind;
  const isEntity = identityOf(element) === entity.class.type.id;
  const [fits, wanted] = {
    find: [isEntity, `${entity.name}, or an array, Page or Slice of it. For anything else, use @Query()`],
    count: [gives('number'), 'a number'],
    exists: [gives('boolean'), 'a boolean'],
    delete: [
      gives('number') || shape === 'void' || (isEntity && shape === 'list'),
      `a number, void or ${entity.name}[]`,
    ],
  }[action];
  if (!fits) throw new MappingError(`Its promise must give ${wanted}.`);
  if (!isEntity && Math.max(signature.sort, signature.options) >= 0)
    throw new MappingError('It returns no entities, so it cannot take a Sort or FetchOptions.');
  if (action === 'find' && shape === 'one' && (limit ?? 1) > 1)
    throw new MappingError(`Its name asks for ${limit} rows, so it must return an array.`);
}
