import type { Connection, Row } from '../datasource/data-source.js';
import { parseStatement } from '../sql/statement.js';
import { type Dialect, quoteName } from '../sql/tokens.js';
import { MigrationError } from './migration-error.js';
import { compareVersions } from './migration-files.js';
import type { Migration } from './migration-script.js';

/** Each row says how it was written. A change that an older release would misread needs a new number. */
const FORMAT = 1;
const TABLE = 'vernal_migrations';

/** Only a migration that no transaction can undo is ever seen as `running` or `failed`. */
export type MigrationState = 'applied' | 'running' | 'failed';

export interface HistoryEntry {
  readonly version: string;
  readonly script: string;
  readonly checksum: string;
  readonly state: MigrationState;
}

/** The table of the migrations that a database has had. */
export class MigrationHistory {
  readonly #table: string;

  /** The schema is spelled out, since a migration may change the session's default. */
  constructor(
    private readonly connection: Connection,
    private readonly dialect: Dialect,
    schema: string,
  ) {
    this.#table = `${quoteName(schema, dialect)}.${TABLE}`;
  }

  async create(): Promise<void> {
    // Even `if not exists` needs a privilege, or SQLite's write lock, that a start with nothing to do should not.
    if (await this.#exists()) return;
    await this.#run(
      `create table if not exists ${this.#table} (version varchar(100) primary key, description varchar(255) not null, ` +
        'script varchar(1000) not null, checksum varchar(64) not null, state varchar(10) not null, ' +
        `applied_at varchar(30) not null, format integer not null)${this.dialect === 'mysql' ? ' character set utf8mb4' : ''}`,
    );
  }

  async read(): Promise<HistoryEntry[]> {
    const rows = await this.#run(`select * from ${this.#table}`);
    const foreign = rows.find(({ format }) => format !== FORMAT);
    if (!foreign) return (rows as HistoryEntry[]).sort((a, b) => compareVersions(a.version, b.version));
    throw new MigrationError(
      'MIGRATION_FORMAT_UNKNOWN',
      `The table ${TABLE} has a row in format ${foreign.format}, and this @vernal/jdbc reads format ${FORMAT}.\n\nUpgrade the @vernal packages.`,
    );
  }

  async has({ version }: Migration): Promise<boolean> {
    return (await this.#run(`select 1 from ${this.#table} where version = ?`, [version])).length > 0;
  }

  async add({ version, description, script, checksum }: Migration, state: MigrationState): Promise<void> {
    await this.#run(
      `insert into ${this.#table} (version, description, script, checksum, state, applied_at, format) values (?, ?, ?, ?, ?, ?, ?)`,
      [version, description, script, checksum, state, new Date().toISOString(), FORMAT],
    );
  }

  async mark({ version }: Migration, state: MigrationState): Promise<void> {
    await this.#run(`update ${this.#table} set state = ? where version = ?`, [state, version]);
  }

  async #exists(): Promise<boolean> {
    const current = this.dialect === 'postgres' ? 'current_schema()' : 'database()';
    const sql =
      this.dialect === 'sqlite'
        ? 'select 1 from sqlite_schema where name = ?'
        : `select 1 from information_schema.tables where table_schema = ${current} and table_name = ?`;
    return (await this.#run(sql, [TABLE])).length > 0;
  }

  async #run(sql: string, values?: readonly unknown[]): Promise<Row[]> {
    return (await this.connection.query(parseStatement(sql, this.dialect).nativeSql, values)).rows;
  }
}

/** The migrations still to run. Throws if the history and the files disagree. */
export function pendingMigrations(history: readonly HistoryEntry[], migrations: readonly Migration[]): Migration[] {
  const pending = new Map(migrations.map((migration) => [migration.version, migration]));
  const newest = migrations.at(-1)?.version;
  for (const { version, script, checksum, state } of history) {
    const migration = pending.get(version);
    const name = migration?.name ?? script;
    if (state !== 'applied') {
      throw new MigrationError(
        'MIGRATION_FAILED_EARLIER',
        `The migration ${name} ${state === 'failed' ? 'failed' : 'was interrupted'} on an earlier start, and may be partly applied.\n\n${repairAdvice(version)}`,
      );
    }
    // A version past the newest file comes from a newer release, as in a rolling deployment.
    if (!migration && newest !== undefined && compareVersions(version, newest) < 0) {
      throw new MigrationError(
        'MIGRATION_MISSING',
        `The migration ${script} was applied to this database, but its file is gone.\n\nRestore the file.`,
      );
    }
    if (migration && migration.checksum !== checksum) {
      throw new MigrationError(
        'MIGRATION_EDITED',
        `The migration ${name} has changed since it was applied to this database${migration.script === script ? '' : ` as ${script}`}.\n\n` +
          'Restore it, and put the change in a new migration.',
      );
    }
    pending.delete(version);
  }
  const [first] = pending.values();
  const last = history.at(-1);
  if (first && last && compareVersions(first.version, last.version) < 0) {
    throw new MigrationError(
      'MIGRATION_OUT_OF_ORDER',
      `The migration ${first.name} has not been applied, but the later ${last.script} has.\n\nGive it a version above ${last.version}.`,
    );
  }
  return [...pending.values()];
}

export function repairAdvice(version: string): string {
  return `Undo what it did, correct the file, and run: delete from ${TABLE} where version = '${version}'`;
}
