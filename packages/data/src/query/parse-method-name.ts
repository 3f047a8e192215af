import type { EntityModel } from '../entity/entity-model.js';
import { MappingError, PropertyReferenceError } from '../entity/mapping-errors.js';
import { findCamelPath, propertyNames, type PropertyPath } from '../entity/property-path.js';
import { primitiveOf } from '../entity/read-entity.js';
import type { SortOrder } from '../paging/sort.js';
import { type Comparison, type Operator, TEXT_OPERATORS } from './condition.js';

/** What a method's name asks for. */
export interface DerivedQuery {
  readonly action: 'find' | 'count' | 'exists' | 'delete';
  readonly limit: number | undefined;
  readonly alternatives: readonly (readonly Comparison[])[];
  readonly orders: readonly SortOrder[];
}

const NAME = /^(find|read|get|query|search|count|exists|delete|remove)(|\p{Lu}.*?)??(?:By(|\p{Lu}.*))?$/u;
const SPELLINGS: readonly [Operator, string, negated?: string][] = [
  ['=', 'Equals Is', 'Not'],
  ['<', 'LessThan Before'],
  ['<=', 'LessThanEqual'],
  ['>', 'GreaterThan After'],
  ['>=', 'GreaterThanEqual'],
  ['between', 'Between'],
  ['in', 'In', 'NotIn'],
  ['null', 'Null', 'NotNull'],
  ['true', 'True'],
  ['false', 'False'],
  ['empty', 'Empty', 'NotEmpty'],
  ['like', 'Like', 'NotLike'],
  ['starts', 'StartingWith StartsWith'],
  ['ends', 'EndingWith EndsWith'],
  ['contains', 'Containing Contains', 'NotContaining NotContains'],
];

/** Longest first, so that `NotIn` is seen before `In`. */
const KEYWORDS = SPELLINGS.flatMap(([operator, ...lists]) =>
  lists.flatMap((list, index) =>
    list!
      .split(' ')
      .flatMap((word) => [word, `Is${word}`].map((keyword) => ({ keyword, operator, negated: index > 0 }))),
  ),
).sort((a, b) => b.keyword.length - a.keyword.length);

const MAX_LENGTH = 500;

export function parseMethodName(name: string, entity: EntityModel): DerivedQuery {
  if (name.length > MAX_LENGTH)
    throw new MappingError(`Its name is longer than ${MAX_LENGTH} characters. Use @Query().`);
  const [, verb, subject = '', predicate] = NAME.exec(name) ?? [];
  if (!verb || predicate === undefined) {
    throw new MappingError(
      'Its name is not that of a query.\n\nBegin it with findBy, countBy, existsBy or deleteBy, ' +
        'or make it an abstract property with @Query().',
    );
  }
  const action =
    verb === 'count' || verb === 'exists' ? verb : verb === 'delete' || verb === 'remove' ? 'delete' : 'find';
  const first = /^(?:Distinct)?(?:First|Top)(\d*)(?!\p{Ll})/u.exec(subject);
  const limit = first ? Number(first[1] || 1) : undefined;
  if (limit === 0) throw new MappingError('It asks for no rows at all.');

  const allIgnoreCase = /AllIgnor(e|ing)Case/.test(predicate);
  const [criteria = '', ...ordering] = split(predicate.replace(/AllIgnor(e|ing)Case/, ''), 'OrderBy');
  // In `findAllOrderByName`, the first `By` belongs to the order.
  const onlyOrder = subject.endsWith('Order') && ordering.length === 0 && /(Asc|Desc)$/.test(criteria);
  if (onlyOrder) throw new MappingError(`Write ${verb}${subject.slice(0, -5)}ByOrderBy${criteria} to sort every row.`);
  if (ordering.length > 1) throw new MappingError('It has OrderBy more than once.');
  if ((action === 'count' || action === 'exists') && (ordering.length > 0 || limit !== undefined))
    throw new MappingError(`First, Top and OrderBy mean nothing to ${verb}.`);
  return {
    action,
    limit,
    alternatives: (criteria ? split(criteria, 'Or') : []).map((alternative) =>
      split(alternative, 'And').map((part) => parseComparison(part, entity, allIgnoreCase)),
    ),
    orders: ordering[0]?.split(/(?<=Asc|Desc)(?=\p{Lu})/u).map((part) => parseOrder(part, entity)) ?? [],
  };
}

function split(text: string, word: string): string[] {
  return text.split(new RegExp(`${word}(?=\\p{Lu})`, 'u'));
}

function parseComparison(part: string, entity: EntityModel, allIgnoreCase: boolean): Comparison {
  const text = part.replace(/Ignor(e|ing)Case/, '');
  // A property may itself end in a keyword, as `checkIn` does, so the whole text is tried first.
  const readings = [{ keyword: '', operator: '=' as Operator, negated: false }, ...KEYWORDS]
    .filter(({ keyword }) => text.endsWith(keyword) && text !== keyword)
    .map((reading) => ({ ...reading, property: text.slice(0, text.length - reading.keyword.length) }));
  for (const { property, keyword, operator, negated } of readings) {
    const path = findCamelPath(entity, property);
    if (!path) continue;
    const isText = path.column !== undefined && primitiveOf(path.column.type) === 'string';
    if (text !== part && !isText) throw new MappingError(`IgnoreCase needs text, and ${property} is not.`);
    if (!suits(operator, path, isText))
      throw new MappingError(`${keyword || 'Equality'} cannot be used with ${property}.`);
    return { path, operator, negated, ignoreCase: isText && (allIgnoreCase || text !== part) };
  }
  const faults = readings.map(({ property }) => unknownProperty(property, entity));
  throw faults.findLast(({ suggestion }) => suggestion) ?? faults[1] ?? unknownProperty(text, entity);
}

function suits(operator: Operator, { column, relations }: PropertyPath, isText: boolean): boolean {
  if (!column) return ['=', 'in', ...(relations.at(-1)!.many ? ['empty', 'contains'] : ['null'])].includes(operator);
  if (column.json) return operator === 'null';
  if (operator === 'true' || operator === 'false') return column.type.kind === 'boolean';
  return TEXT_OPERATORS.has(operator) ? isText : operator !== 'empty';
}

function parseOrder(part: string, entity: EntityModel): SortOrder {
  const text = findCamelPath(entity, part) ? part : part.replace(/(Asc|Desc)$/, '');
  const path = findCamelPath(entity, text);
  if (!path) throw unknownProperty(text, entity);
  const names = [...path.relations, ...(path.column ? [path.column] : [])].map(({ property }) => property);
  return { property: names.join('.'), direction: part.slice(text.length) === 'Desc' ? 'desc' : 'asc' };
}

function unknownProperty(text: string, entity: EntityModel): PropertyReferenceError {
  const property = text.charAt(0).toLowerCase() + text.slice(1);
  return new PropertyReferenceError(property, `${entity.name} has no property`, propertyNames(entity));
}
