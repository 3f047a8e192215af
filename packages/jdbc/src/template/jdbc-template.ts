import type { InitializingBean, TypeKey } from '@vernal/core';
import type { DataSource, QueryResult, Row } from '../datasource/data-source.js';
import { requireDataSource } from '../datasource/require-data-source.js';
import {
  DataRetrievalFailureError,
  EmptyResultDataAccessError,
  IncorrectResultSizeDataAccessError,
  InvalidDataAccessApiUsageError,
} from '../errors/data-access-errors.js';
import { type Command, runCommand, send, withConnection } from '../execution/run-statement.js';
import { streamBatches } from '../execution/stream-rows.js';
import { splitScript } from '../sql/split-script.js';
import { parseStatement } from '../sql/statement.js';
import { quoteName } from '../sql/tokens.js';
import { DataSourceTransactionManager } from '../transaction/data-source-transaction-manager.js';
import { currentScope } from '../transaction/scope.js';
import { mapperFor, type RowMapper, type RowShape, singleValue } from './row-mapper.js';

type Values = readonly unknown[];

const NO_VALUES: Values = [];
const BATCH = Object.freeze({ name: 'batchUpdate' });

/** Runs SQL with `?` parameters, in the current transaction if there is one. One template serves any number of callers. */
export class JdbcTemplate implements InitializingBean {
  dataSource: DataSource;
  /** How many rows a stream fetches at a time. */
  fetchSize = 500;

  constructor(dataSource: DataSource);
  constructor(dataSource?: DataSource) {
    this.dataSource = dataSource!;
  }

  /** Every row, as it is or through a row mapper or a row type. */
  query<T = Row>(sql: string, values?: Values, shape?: RowShape<T>): Promise<T[]>;
  query<T>(sql: string, shape: RowShape<T>): Promise<T[]>;
  async query<T>(sql: string, second?: Values | RowShape<T>, third?: RowShape<T>): Promise<T[]> {
    const shape = shapeAmong(second, third);
    const { rows } = await this.#run(sql, shape === second ? undefined : second);
    return shape && rows.length > 0 ? rows.map(mapperFor(shape, rows[0]!)) : (rows as T[]);
  }

  /** The only row. None is an `EmptyResultDataAccessError`, and several an `IncorrectResultSizeDataAccessError`. */
  queryForObject<T = Row>(sql: string, values?: Values, shape?: RowShape<T>): Promise<T>;
  queryForObject<T>(sql: string, shape: RowShape<T>): Promise<T>;
  async queryForObject<T>(sql: string, second?: Values | RowShape<T>, third?: RowShape<T>): Promise<T> {
    const shape = shapeAmong(second, third);
    const row = onlyRow(await this.#run(sql, shape === second ? undefined : second), sql);
    return shape ? mapperFor(shape, row)(row, 0) : (row as T);
  }

  /** The only column of the only row, converted to the type if one is given. */
  async queryForValue<T = unknown>(sql: string, values?: Values, type?: TypeKey<T>): Promise<T> {
    const row = onlyRow(await this.#run(sql, values), sql);
    const value = singleValue(row);
    return type ? mapperFor(type, row)(row, 0) : (value as T);
  }

  /** Rows one at a time, in constant memory. It holds a connection from the first row until the loop ends. */
  stream<T = Row>(sql: string, values?: Values, shape?: RowShape<T>): AsyncGenerator<T, void>;
  stream<T>(sql: string, shape: RowShape<T>): AsyncGenerator<T, void>;
  stream<T>(sql: string, second?: Values | RowShape<T>, third?: RowShape<T>): AsyncGenerator<T, void> {
    const shape = shapeAmong(second, third);
    const command = this.#command(sql, shape === second ? undefined : second);
    this.afterPropertiesSet();
    return mapBatches(streamBatches(this.dataSource, currentScope(this.dataSource), command, this.fetchSize), shape);
  }

  /** Runs an insert, update or delete, and gives the number of rows that it matched. */
  async update(sql: string, values?: Values): Promise<number> {
    return (await this.#run(sql, values)).rowCount;
  }

  /** Inserts one row, and gives the key that the database generated for it. */
  async updateAndReturnKey<K = number>(sql: string, values?: Values, keyColumn = 'id'): Promise<K> {
    const { dialect } = requireDataSource(this.dataSource, 'JdbcTemplate');
    // MySQL has no RETURNING. SQLite reads an unknown name in double quotes as a string, and one in backticks never.
    const key = quoteName(keyColumn, dialect === 'sqlite' ? 'mysql' : dialect);
    const returning =
      dialect === 'mysql'
        ? sql
        : `${splitScript(sql, dialect)
            .map((part) => part.sql)
            .join(';')}\nreturning ${key}`;
    const result = await this.#run(returning, values);
    if (dialect !== 'mysql') return singleValue(onlyRow(result, sql)) as K;
    if (result.rowCount !== 1) onlyRow({ ...result, rows: new Array<Row>(result.rowCount) }, sql);
    if (result.insertId !== undefined) return result.insertId as K;
    throw new DataRetrievalFailureError(
      'The row was inserted, but MySQL reports only an AUTO_INCREMENT key, and it has none.',
      { sql },
    );
  }

  /** Runs a statement once for each list of values, all or nothing. Gives the number of rows that each run matched. */
  async batchUpdate(sql: string, batch: Iterable<Values>): Promise<number[]> {
    return updateEach(this.dataSource, batch, (values) => this.update(sql, values));
  }

  /** Runs a statement, or a script of several, that takes no parameters. */
  async execute(script: string): Promise<void> {
    const dataSource = requireDataSource(this.dataSource, 'JdbcTemplate');
    const statements = splitScript(script, dataSource.dialect).map(({ sql }) =>
      parseStatement(sql, dataSource.dialect),
    );
    const marked =
      dataSource.dialect === 'postgres' ? undefined : statements.find(({ parameterCount }) => parameterCount > 0);
    if (marked)
      throw new InvalidDataAccessApiUsageError('execute() takes no parameters. Use update().', { sql: marked.sql });
    await withConnection(dataSource, statements, async (connection) => {
      for (const statement of statements)
        await send(dataSource, connection, { statement, text: statement.sql, values: NO_VALUES });
    });
  }

  /** Checks its settings. */
  afterPropertiesSet(): void {
    requireDataSource(this.dataSource, 'JdbcTemplate');
    if (!Number.isInteger(this.fetchSize) || this.fetchSize < 1) {
      throw new InvalidDataAccessApiUsageError(`fetchSize must be a whole number from 1 up, not ${this.fetchSize}.`);
    }
  }

  #run(sql: string, values: unknown): Promise<QueryResult> {
    return runCommand(this.dataSource, this.#command(sql, values));
  }

  #command(sql: string, values: unknown = NO_VALUES): Command {
    const statement = parseStatement(sql, requireDataSource(this.dataSource, 'JdbcTemplate').dialect);
    if (!Array.isArray(values)) {
      throw new InvalidDataAccessApiUsageError(
        'The values must be an array, with one for each ?. For :name parameters, use NamedParameterJdbcTemplate.',
        { sql },
      );
    }
    if (values.length !== statement.parameterCount) {
      throw new InvalidDataAccessApiUsageError(
        `The statement has ${statement.parameterCount} ? and was given ${values.length} ${values.length === 1 ? 'value' : 'values'}.`,
        { code: 'WRONG_PARAMETER_COUNT', sql },
      );
    }
    // A copy, since the caller may reuse its array while the statement waits for a connection.
    return { statement, text: statement.nativeSql, values: [...(values as unknown[])] };
  }
}

/** Runs an update for each item, in the current transaction or in one of their own. */
export function updateEach<T>(
  dataSource: DataSource,
  items: Iterable<T>,
  update: (item: T) => Promise<number>,
): Promise<number[]> {
  return new DataSourceTransactionManager(dataSource).execute(BATCH, async () => {
    const counts: number[] = [];
    for (const item of items) counts.push(await update(item));
    return counts;
  });
}

/** The values may be left out, and the shape given in their place. */
function shapeAmong<T>(
  second: Values | RowShape<T> | undefined,
  third: RowShape<T> | undefined,
): RowShape<T> | undefined {
  if (third !== undefined || Array.isArray(second)) return third;
  const isShape = typeof second === 'function' || (typeof second === 'object' && second !== null && 'kind' in second);
  return isShape ? (second as RowShape<T>) : undefined;
}

function onlyRow({ rows }: QueryResult, sql: string): Row {
  if (rows.length === 0) throw new EmptyResultDataAccessError(1, { sql });
  if (rows.length > 1) throw new IncorrectResultSizeDataAccessError(1, rows.length, { sql });
  return rows[0]!;
}

async function* mapBatches<T>(batches: AsyncIterable<Row[]>, shape: RowShape<T> | undefined): AsyncGenerator<T, void> {
  let mapper: RowMapper<T> | undefined;
  let index = 0;
  for await (const rows of batches) {
    for (const row of rows) yield shape ? (mapper ??= mapperFor(shape, row))(row, index++) : (row as T);
  }
}
