import type { TypeKey } from '@vernal/core';
import type { DataSource, Row } from '../datasource/data-source.js';
import { InvalidDataAccessApiUsageError } from '../errors/data-access-errors.js';
import { expandNamedParameters, type SqlParameterSource } from '../sql/named-parameters.js';
import { JdbcTemplate, updateEach } from './jdbc-template.js';
import type { RowShape } from './row-mapper.js';

/** A {@link JdbcTemplate} whose statements have `:name` parameters. An array or `Set` expands, as in `in (:ids)`. */
export class NamedParameterJdbcTemplate {
  /** The template that runs its statements. */
  readonly jdbcTemplate: JdbcTemplate;

  constructor(source: JdbcTemplate | DataSource) {
    this.jdbcTemplate = source instanceof JdbcTemplate ? source : new JdbcTemplate(source);
  }

  /** Every row, as it is or through a row mapper or a row type. */
  async query<T = Row>(sql: string, parameters?: SqlParameterSource, shape?: RowShape<T>): Promise<T[]> {
    return this.jdbcTemplate.query(...this.#expand(sql, parameters), shape);
  }

  /** The only row. */
  async queryForObject<T = Row>(sql: string, parameters?: SqlParameterSource, shape?: RowShape<T>): Promise<T> {
    return this.jdbcTemplate.queryForObject(...this.#expand(sql, parameters), shape);
  }

  /** The only column of the only row. */
  async queryForValue<T = unknown>(sql: string, parameters?: SqlParameterSource, type?: TypeKey<T>): Promise<T> {
    return this.jdbcTemplate.queryForValue(...this.#expand(sql, parameters), type);
  }

  /** Rows one at a time, in constant memory. */
  stream<T = Row>(sql: string, parameters?: SqlParameterSource, shape?: RowShape<T>): AsyncGenerator<T, void> {
    return this.jdbcTemplate.stream(...this.#expand(sql, parameters), shape);
  }

  /** Runs an insert, update or delete, and gives the number of rows that it matched. */
  async update(sql: string, parameters?: SqlParameterSource): Promise<number> {
    return this.jdbcTemplate.update(...this.#expand(sql, parameters));
  }

  /** Inserts one row, and gives the key that the database generated for it. */
  async updateAndReturnKey<K = number>(sql: string, parameters?: SqlParameterSource, keyColumn?: string): Promise<K> {
    return this.jdbcTemplate.updateAndReturnKey(...this.#expand(sql, parameters), keyColumn);
  }

  /** Runs a statement once for each set of parameters, all or nothing. */
  batchUpdate(sql: string, batch: Iterable<SqlParameterSource>): Promise<number[]> {
    return updateEach(this.jdbcTemplate.dataSource, batch, (parameters) => this.update(sql, parameters));
  }

  #expand(named: string, parameters: SqlParameterSource = {}): [sql: string, values: unknown[]] {
    if (typeof parameters !== 'object' || Array.isArray(parameters)) {
      throw new InvalidDataAccessApiUsageError('Named parameters are given as an object or a Map.', { sql: named });
    }
    const { sql, values, emptyList } = expandNamedParameters(named, parameters, this.jdbcTemplate.dataSource.dialect);
    if (emptyList === undefined) return [sql, values];
    throw new InvalidDataAccessApiUsageError(
      `The list :${emptyList} is empty, which SQL cannot express. Check for that first.`,
      {
        sql: named,
      },
    );
  }
}
