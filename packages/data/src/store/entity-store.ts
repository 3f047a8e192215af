import { type DataSource, InvalidDataAccessApiUsageError } from '@vernal/jdbc';
import type { EntityModel, Fields } from '../entity/entity-model.js';
import { PropertyReferenceError } from '../entity/mapping-errors.js';
import type { FetchPlan } from '../entity/property-path.js';
import { type Page, Slice, toPage } from '../paging/page.js';
import { type Pageable, PageRequest } from '../paging/pageable.js';
import { Database } from './database.js';
import { EntityReader, type Selection } from './entity-reader.js';
import { EntityRemover } from './entity-remover.js';
import { idOf } from './entity-values.js';
import { Links } from './links.js';
import { SaveJob } from './save-job.js';

const databases = new WeakMap<DataSource, Database>();

/** One entity in one database: what stands behind a repository. */
export class EntityStore {
  readonly entity: EntityModel;
  readonly database: Database;
  readonly reader: EntityReader;
  readonly remover: EntityRemover;

  constructor(entity: EntityModel, dataSource: DataSource) {
    if (!databases.has(dataSource)) databases.set(dataSource, new Database(dataSource));
    this.entity = entity;
    this.database = databases.get(dataSource)!;
    this.reader = new EntityReader(this.database);
    this.remover = new EntityRemover(this.database, this.reader);
  }

  async load(objects: Fields[], plan: FetchPlan): Promise<Fields[]> {
    if (plan.size > 0) await this.reader.load(this.entity, objects, plan);
    return objects;
  }

  async find(selection: Selection, plan: FetchPlan): Promise<Fields[]> {
    return this.load(await this.reader.find(this.entity, selection), plan);
  }

  /** A limit in the selection bounds the results that the pages are cut from. */
  async findPage(selection: Selection, pageable: Pageable, plan: FetchPlan): Promise<Page<Fields>> {
    const content = await this.find(within(selection, pageable, 0), plan);
    const count = async (): Promise<number> =>
      Math.min(await this.reader.count(this.entity, selection.condition), selection.limit ?? Infinity);
    return toPage(content, pageable, count);
  }

  async findSlice(selection: Selection, pageable: Pageable, plan: FetchPlan): Promise<Slice<Fields>> {
    const found = await this.reader.find(this.entity, within(selection, pageable, 1));
    const content = await this.load(found.slice(0, pageable.pageSize), plan);
    return new Slice(content, pageable, found.length > content.length);
  }

  save(objects: readonly Fields[], mode: 'save' | 'insert'): Promise<void> {
    return new SaveJob(this.database, this.remover).run(this.entity, objects, mode);
  }

  async changeLinks(
    change: 'add' | 'remove',
    owner: unknown,
    property: string,
    others: readonly unknown[],
  ): Promise<void> {
    const { entity } = this;
    const linked = [...entity.relations.values()].filter(({ join }) => join.kind === 'table');
    const relation = linked.find((each) => each.property === property);
    if (!relation)
      throw new PropertyReferenceError(
        property,
        `${entity.name} has no @ManyToMany`,
        linked.map((each) => each.property),
      );
    const links = new Links(this.database, relation, idOf(entity, owner));
    const ids = others.map((other) => idOf(relation.target, other));
    await (ids.length > 1 ? this.database.atomically(() => links[change](ids)) : links[change](ids));
  }
}

/** A `Pageable` may be any object of that shape, so its numbers are checked before they reach the database. */
export function checkPageable(pageable: unknown): Pageable {
  const { offset, pageSize, sort } = (pageable ?? {}) as Partial<Pageable>;
  if (!Array.isArray(sort?.orders))
    throw new InvalidDataAccessApiUsageError('Expected a Pageable, such as PageRequest.of(0, 20).');
  return pageable instanceof PageRequest ? pageable : PageRequest.ofOffset(offset!, pageSize!, sort);
}

export function within(selection: Selection, { offset, pageSize, sort }: Pageable, extra: number): Selection {
  const limit = Math.max(0, Math.min(pageSize + extra, (selection.limit ?? Infinity) - offset));
  return { condition: selection.condition, orders: [...(selection.orders ?? []), ...sort.orders], limit, offset };
}
