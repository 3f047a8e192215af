import type { DataSource } from '../datasource/data-source.js';
import { BadSqlGrammarError, InvalidDataAccessApiUsageError } from '../errors/data-access-errors.js';
import type { SqlParameterSource } from '../sql/named-parameters.js';
import { type Dialect, quoteName } from '../sql/tokens.js';
import { JdbcTemplate, updateEach } from '../template/jdbc-template.js';
import { looseName } from '../template/row-mapper.js';
import { matchNames } from './match-names.js';

interface Table {
  readonly name: string;
  /** Those that it may write. */
  readonly columns: readonly string[];
  readonly keys: readonly string[];
}

/** Each takes a schema, which may be null, and a table. PostgreSQL's prefers the exact name to the folded one. */
const COLUMNS: Record<Dialect, string> = {
  sqlite: 'select p.name, g.owner from (select ? as place, ? as owner) g, pragma_table_info(g.owner, g.place) p',
  mysql:
    'select column_name as name, table_name as owner from information_schema.columns ' +
    'where table_schema = coalesce(?, database()) and table_name = ?',
  postgres:
    "with g as (select coalesce(quote_ident(?) || '.', '') as place, ?::text as owner) " +
    'select attname as name, relname as owner from g, pg_attribute join pg_class c on c.oid = attrelid ' +
    'where c.oid = coalesce(to_regclass(place || quote_ident(owner)), to_regclass(place || quote_ident(lower(owner)))) ' +
    'and attnum > 0 and not attisdropped',
};

/** Inserts objects with no SQL written. It reads the table's columns once, and `lastName` fills `last_name`. */
export class SimpleJdbcInsert {
  readonly #jdbc: JdbcTemplate;
  #settings: { table?: string; schema?: string; columns?: string[]; keys?: string[] } = {};
  #table: Table | undefined;

  constructor(source: JdbcTemplate | DataSource) {
    this.#jdbc = source instanceof JdbcTemplate ? source : new JdbcTemplate(source);
  }

  withTableName(table: string): this {
    return this.#set({ table });
  }

  withSchemaName(schema: string): this {
    return this.#set({ schema });
  }

  /** Writes only these columns, and ignores any other property. Without it, a property with no column is an error. */
  usingColumns(...columns: string[]): this {
    return this.#set({ columns });
  }

  /** Leaves these columns to the database. `executeAndReturnKey` gives the first. */
  usingGeneratedKeyColumns(...keys: string[]): this {
    return this.#set({ keys });
  }

  /** Inserts one row. A column whose property is absent or undefined gets its default. */
  async execute(row: SqlParameterSource): Promise<number> {
    return this.#jdbc.update(...this.#insert(await this.#describe(), row));
  }

  /** Inserts one row, and gives its generated key. */
  async executeAndReturnKey<K = number>(row: SqlParameterSource): Promise<K> {
    const table = await this.#describe();
    if (table.keys.length === 0)
      throw new InvalidDataAccessApiUsageError("Name the key first, with usingGeneratedKeyColumns('id').");
    return this.#jdbc.updateAndReturnKey(...this.#insert(table, row), table.keys[0]);
  }

  /** Inserts each row, all or nothing. */
  executeBatch(rows: Iterable<SqlParameterSource>): Promise<number[]> {
    return updateEach(this.#jdbc.dataSource, rows, (row) => this.execute(row));
  }

  #set(settings: { table?: string; schema?: string; columns?: string[]; keys?: string[] }): this {
    this.#settings = { ...this.#settings, ...settings };
    this.#table = undefined;
    return this;
  }

  async #describe(): Promise<Table> {
    if (this.#table) return this.#table;
    const { table, schema, columns, keys = [] } = this.#settings;
    if (table === undefined)
      throw new InvalidDataAccessApiUsageError("Name the table first, with withTableName('owners').");
    const { dialect } = this.#jdbc.dataSource;
    const rows = await this.#jdbc.query<{ name: string; owner: string }>(COLUMNS[dialect], [schema ?? null, table]);
    if (rows.length === 0) throw new BadSqlGrammarError(`There is no table ${table}${schema ? ` in ${schema}` : ''}.`);
    const all = rows.map(({ name }) => name);
    const find = (wanted: string): string => {
      const found = all.includes(wanted) ? wanted : all.find((name) => looseName(name) === looseName(wanted));
      if (found === undefined) throw noColumn(table, wanted, all);
      return found;
    };
    const name = [schema ?? [], rows[0]!.owner]
      .flat()
      .map((part) => quoteName(part, dialect))
      .join('.');
    return (this.#table = { name, columns: columns?.map(find) ?? all, keys: keys.map(find) });
  }

  #insert({ name, columns, keys }: Table, row: SqlParameterSource): [sql: string, values: unknown[]] {
    const { dialect } = this.#jdbc.dataSource;
    const { values, strays } = matchNames(row, columns);
    if (strays.length > 0 && !this.#settings.columns) throw noColumn(this.#settings.table!, strays[0]!, columns);
    for (const key of keys) values.delete(key);
    if (values.size === 0 && dialect !== 'mysql') return [`insert into ${name} default values`, []];
    const names = [...values.keys()].map((column) => quoteName(column, dialect));
    return [
      `insert into ${name} (${names.join(', ')}) values (${names.map(() => '?').join(', ')})`,
      [...values.values()],
    ];
  }
}

function noColumn(table: string, wanted: string, columns: readonly string[]): InvalidDataAccessApiUsageError {
  return new InvalidDataAccessApiUsageError(
    `The table ${table} has no column for ${JSON.stringify(wanted)}. It has ${columns.join(', ')}. To pick some properties only, call usingColumns().`,
  );
}
