import type { TypeDescription, TypeKey } from '@vernal/core';
import { identityOf } from '@vernal/core/internal';
import { DataRetrievalFailureError, InvalidDataAccessApiUsageError, type Row, type RowShape } from '@vernal/jdbc';
import { expandNamedParameters } from '@vernal/jdbc/internal';
import { type EntityModel, type Fields, snakeCase } from '../entity/entity-model.js';
import { MappingError, UnknownSortKeyError } from '../entity/mapping-errors.js';
import { type FetchPlan, fetchPlan } from '../entity/property-path.js';
import { entityClassOf, isColumnType, primitiveOf, readEntity } from '../entity/read-entity.js';
import { Slice, toPage } from '../paging/page.js';
import type { SortOrder } from '../paging/sort.js';
import type { Database } from '../store/database.js';
import type { EntityStore } from '../store/entity-store.js';
import { hydratorOf } from '../store/entity-values.js';
import { onlyResult, type QueryBody, type Request, requestOf, type Signature, valuesOf } from './signature.js';

/** What `@Query` and the annotations beside it say. */
export interface Declaration {
  readonly sql: string;
  readonly countQuery?: string | undefined;
  readonly modifying: boolean;
  /** The relations of its own `@EntityGraph`. */
  readonly graph: readonly string[] | undefined;
}

/** How rows become results, and which of their columns a `Sort` may name. */
interface Results {
  readonly entity?: EntityModel;
  readonly shape: RowShape<unknown>;
  readonly sortable: ReadonlyMap<string, { readonly column: string; readonly type: TypeDescription }>;
}

const COMMENTS = /--[^\n]*|\/\*[^]*?\*\//g;

/** Implements a method by its SQL. `inherited` is what the repository loads for its own entity by default. */
export async function declareQuery(
  declaration: Declaration,
  signature: Signature,
  own: EntityModel,
  inherited: FetchPlan,
): Promise<QueryBody> {
  const sql = declaration.sql.trim().replace(/;$/, '');
  checkNames(declaration, signature);
  const bind = (args: readonly unknown[]): Map<string, unknown> =>
    new Map(valuesOf(signature, args).map((value, index) => [signature.values[index]!.name, value ?? null]));
  const bare = sql.replace(COMMENTS, ' ').replace(/'[^']*'/g, "''");
  const writes = /^\s*(insert|update|delete|replace|merge)\b/i.test(bare) && !/\breturning\b/i.test(bare);
  const results = await resultsOf(signature, own);
  const { entity } = results;
  if (!entity && (declaration.graph || signature.options >= 0))
    throw new MappingError('It returns no entities, so it has no relations to load.');
  if (declaration.countQuery !== undefined && signature.shape !== 'page')
    throw new MappingError('It has a countQuery, but does not return a Page.');
  if (declaration.modifying || writes || signature.shape === 'void') return modifyingBody(sql, signature, bind);
  const graph = declaration.graph ? fetchPlan(entity!, declaration.graph) : entity === own ? inherited : new Map();

  return async (store: EntityStore, args) => {
    const { named } = store.database;
    const parameters = bind(args);
    const request = requestOf(signature, args);
    const { pageable, include } = request;
    const statement = arrange(sql, request, signature.shape === 'slice' ? 1 : 0, results, store.database);
    const found = await named.query(statement, parameters, results.shape);
    const content = pageable ? found.slice(0, pageable.pageSize) : found;
    if (entity) await store.reader.load(entity, content as Fields[], include ? fetchPlan(entity, include) : graph);

    if (signature.shape === 'list') return content;
    if (signature.shape === 'slice') return new Slice(content, pageable!, found.length > content.length);
    if (signature.shape !== 'page') return onlyResult(content, signature);
    const counting = declaration.countQuery ?? `select count(*) from (${sql}\n) q`;
    return toPage(content, pageable!, async () => Number(await named.queryForValue(counting, parameters)));
  };
}

function modifyingBody(
  sql: string,
  { shape, element }: Signature,
  bind: (args: readonly unknown[]) => object,
): QueryBody {
  if (shape !== 'void' && (shape !== 'one' || (element.kind !== 'number' && element.kind !== 'boolean')))
    throw new MappingError('Its statement writes, so its promise must give void, a number of rows, or a boolean.');
  return async ({ database }, args) => {
    const count = await database.named.update(sql, bind(args));
    return shape === 'void' ? undefined : element.kind === 'boolean' ? count > 0 : count;
  };
}

/** The database is not known yet, and each quotes text in its own way, so a name counts only if all of them see it. */
function checkNames({ sql, countQuery }: Declaration, { values }: Signature): void {
  const readings = (['sqlite', 'postgres', 'mysql'] as const).flatMap((dialect) => {
    const names = new Set<string>();
    const recorder = new Proxy({}, { get: (_, name) => (names.add(String(name).split('.')[0]!), null) });
    try {
      for (const text of [sql, countQuery ?? '']) expandNamedParameters(text, recorder, dialect);
    } catch (error) {
      if (!(error instanceof InvalidDataAccessApiUsageError)) throw error;
      return [];
    }
    return [names];
  });
  if (readings.length === 0) throw new MappingError('Its SQL must mark each parameter as :name, and never as ?.');
  const declared = values.map(({ name }) => name);
  const unknown = [...readings[0]!].find(
    (name) => !declared.includes(name) && readings.every((names) => names.has(name)),
  );
  if (unknown !== undefined)
    throw new MappingError(`Its SQL uses :${unknown}, but its parameters are: ${declared.join(', ') || 'none'}.`);
  const unused = declared.find((name) => !readings.some((names) => names.has(name)));
  if (unused !== undefined) throw new MappingError(`Its SQL never uses the parameter :${unused}.`);
}

async function resultsOf({ element, absent }: Signature, own: EntityModel): Promise<Results> {
  const isOwn = identityOf(element) === own.class.type.id;
  const other = isOwn ? undefined : await entityClassOf(element);
  const entity = isOwn ? own : other && (await readEntity(other));
  if (entity) return { entity, shape: entityMapper(entity), sortable: entity.columns };
  if (element.kind !== 'object-type' || isColumnType(element)) {
    const type: TypeDescription =
      absent === 'never' ? element : { kind: 'union', members: [element, { kind: 'null' }] };
    return { shape: type as TypeKey, sortable: new Map() };
  }
  const sortable = new Map(element.properties?.map(({ name, type }) => [name, { column: snakeCase(name), type }]));
  return { shape: element.index ? (row: Row) => row : ((await element.load?.()) ?? element), sortable };
}

/** An entity with a column missing would lose that column's value when it is saved. */
function entityMapper(entity: EntityModel): (row: Row) => Fields {
  const hydrate = hydratorOf(entity);
  const columns = [...entity.columns.values()].map(({ column }) => column);
  return (row) => {
    for (const column of columns) {
      if (column in row) continue;
      const spelling = Object.keys(row).find((key) => key.toLowerCase() === column.toLowerCase());
      if (spelling === undefined) {
        const message = `The query must select every column of ${entity.name}, but lacks ${column}.`;
        throw new DataRetrievalFailureError(message, { code: 'COLUMN_MISSING' });
      }
      row[column] = row[spelling];
    }
    return hydrate(row);
  };
}

/** A sort wraps the query, and so replaces its own order. A page without one keeps it. */
function arrange(
  sql: string,
  { pageable, orders }: Request,
  extra: number,
  results: Results,
  database: Database,
): string {
  const keys: SortOrder[] = [...(pageable?.sort.orders ?? orders)];
  if (keys.length > 0 && results.entity) keys.push({ property: results.entity.id.property });
  const terms = keys.map(({ property, direction, ignoreCase }) => {
    const key = results.sortable.get(property);
    if (!key)
      throw new UnknownSortKeyError(property, results.entity?.name ?? 'The result', [...results.sortable.keys()]);
    const column = `q.${database.quote(key.column)}`;
    return (
      (ignoreCase && primitiveOf(key.type) === 'string' ? `lower(${column})` : column) +
      (direction === 'desc' ? ' desc' : '')
    );
  });
  const ordered = terms.length > 0 ? `select * from (${sql}\n) q order by ${terms.join(', ')}` : sql;
  return pageable ? `${ordered}\nlimit ${pageable.pageSize + extra} offset ${pageable.offset}` : ordered;
}
