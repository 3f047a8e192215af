import { sql } from 'kysely';
import type { ColumnModel, EntityModel, RelationModel } from '../entity/entity-model.js';
import { UnknownSortKeyError } from '../entity/mapping-errors.js';
import { findDottedPath } from '../entity/property-path.js';
import { primitiveOf } from '../entity/read-entity.js';
import type { SortOrder } from '../paging/sort.js';
import { follow, type Scope } from './condition-sql.js';
import type { Sql } from './database.js';

/** A sort key may come from a request, and each relation in it is a subquery. */
const MAX_RELATIONS = 3;

/** A sort key is a column of the entity, or of one that to-one relations lead to. Nothing else reaches the SQL. */
export function sortKeyOf(
  entity: EntityModel,
  property: string,
): { relations: readonly RelationModel[]; column: ColumnModel } {
  const names = property.split('.', MAX_RELATIONS + 2);
  const { relations, column } = (names.length <= MAX_RELATIONS + 1 && findDottedPath(entity, names)) || {};
  if (relations && column && !column.json && !relations.some(({ many }) => many)) return { relations, column };
  const sortable = [...entity.columns.values()].filter(({ json }) => !json).map((each) => each.property);
  throw new UnknownSortKeyError(property, entity.name, sortable);
}

/** With `stable`, the id settles ties, so that no row is on two pages or on none. */
export function orderSql(scope: Scope, orders: readonly SortOrder[], stable: boolean): Sql {
  const { id } = scope.entity;
  const keys =
    stable && !orders.some(({ property }) => property === id.property)
      ? [...orders, { property: id.property }]
      : orders;
  if (keys.length === 0) return sql``;
  const terms = keys.map(({ property, direction, ignoreCase }: SortOrder) => {
    const { relations, column } = sortKeyOf(scope.entity, property);
    const value = valueSql(scope, relations, column);
    const folded = ignoreCase && primitiveOf(column.type) === 'string' ? sql`lower(${value})` : value;
    return direction === 'desc' ? sql`${folded} desc` : folded;
  });
  return sql` order by ${sql.join(terms)}`;
}

function valueSql(scope: Scope, [relation, ...others]: readonly RelationModel[], column: ColumnModel): Sql {
  if (!relation) return scope.database.column(column.column, scope.alias);
  const { inner, source } = follow(scope, relation);
  return sql`(select ${valueSql(inner, others, column)} ${source})`;
}
