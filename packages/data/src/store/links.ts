import { sql } from 'kysely';
import type { Join, RelationModel } from '../entity/entity-model.js';
import { batchesOf, type Database, type Sql } from './database.js';
import { readerOf } from './entity-values.js';

/** The rows of a join table that belong to one entity. */
export class Links {
  readonly #database: Database;
  readonly #relation: RelationModel;
  readonly #ownerId: unknown;
  readonly #table: Sql;
  readonly #own: Sql;
  readonly #their: Sql;

  constructor(database: Database, relation: RelationModel, ownerId: unknown) {
    const { table, ownColumn, theirColumn } = relation.join as Join & { kind: 'table' };
    this.#database = database;
    this.#relation = relation;
    this.#ownerId = ownerId;
    this.#table = database.table(table);
    this.#own = database.column(ownColumn);
    this.#their = database.column(theirColumn);
  }

  /** Makes the links exactly these, touching only those that differ. */
  async replace(ids: readonly unknown[]): Promise<void> {
    const wanted = new Set(ids);
    const present = await this.#present(sql``);
    await this.remove([...present].filter((id) => !wanted.has(id)));
    await this.insert([...wanted].filter((id) => !present.has(id)));
  }

  async add(ids: readonly unknown[]): Promise<void> {
    for (const batch of batchesOf(ids)) {
      const present = await this.#present(sql` and ${this.#their} in (${sql.join(batch)})`);
      await this.insert(batch.filter((id) => !present.has(id)));
    }
  }

  /** A link that a concurrent caller has just made is not an error. */
  async insert(ids: readonly unknown[]): Promise<void> {
    const isMysql = this.#database.dialect === 'mysql';
    const ignoring = isMysql ? sql`on duplicate key update ${this.#own} = ${this.#own}` : sql`on conflict do nothing`;
    for (const batch of batchesOf([...new Set(ids)], 2)) {
      const rows = sql.join(batch.map((id) => sql`(${this.#ownerId}, ${id})`));
      await this.#database.write(
        sql`insert into ${this.#table} (${this.#own}, ${this.#their}) values ${rows} ${ignoring}`,
      );
    }
  }

  async remove(ids: readonly unknown[]): Promise<void> {
    for (const batch of batchesOf(ids)) {
      const chosen = sql`${this.#own} = ${this.#ownerId} and ${this.#their} in (${sql.join(batch)})`;
      await this.#database.write(sql`delete from ${this.#table} where ${chosen}`);
    }
  }

  async #present(narrowing: Sql): Promise<Set<unknown>> {
    const { target } = this.#relation;
    const rows = await this.#database.rows(
      sql`select ${this.#their} as id from ${this.#table} where ${this.#own} = ${this.#ownerId}${narrowing}`,
    );
    return new Set(rows.map(({ id }) => readerOf(target, target.id)(id)));
  }
}
