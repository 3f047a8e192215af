import type { DataSource, Row } from '../datasource/data-source.js';
import { BadSqlGrammarError, InvalidDataAccessApiUsageError } from '../errors/data-access-errors.js';
import type { SqlParameterSource } from '../sql/named-parameters.js';
import { JdbcTemplate } from '../template/jdbc-template.js';
import { mapperFor, type RowShape } from '../template/row-mapper.js';
import { matchNames } from './match-names.js';
import { mysqlRoutines } from './mysql-routines.js';
import { postgresRoutines } from './postgres-routines.js';
import type { CallResult, Routine, RoutineKind, RoutineParameter } from './routine.js';

/** Calls a stored procedure or function on PostgreSQL or MySQL. It reads the parameters from the database, once. */
export class SimpleJdbcCall {
  readonly #jdbc: JdbcTemplate;
  readonly #resultSets: { readonly name: string; readonly shape: RowShape<unknown> | undefined }[] = [];
  #target: { readonly kind: RoutineKind; readonly name: string } | undefined;
  #schema: string | null = null;
  #overloads: readonly Routine[] = [];

  constructor(source: JdbcTemplate | DataSource) {
    this.#jdbc = source instanceof JdbcTemplate ? source : new JdbcTemplate(source);
  }

  withProcedureName(name: string): this {
    [this.#target, this.#overloads] = [{ kind: 'procedure', name }, []];
    return this;
  }

  withFunctionName(name: string): this {
    [this.#target, this.#overloads] = [{ kind: 'function', name }, []];
    return this;
  }

  withSchemaName(schema: string): this {
    [this.#schema, this.#overloads] = [schema, []];
    return this;
  }

  /** Names the next set of rows that it returns. One with no name is `#result-set-1`, and so on. */
  returningResultSet(name: string, shape?: RowShape<unknown>): this {
    this.#resultSets.push({ name, shape });
    return this;
  }

  /** Takes the in parameters by name, or as an array in order. Gives the out parameters and the sets of rows by name. */
  async execute<T = Row>(inputs: SqlParameterSource = {}): Promise<T> {
    const { outputs, resultSets } = await this.#call(inputs);
    const sets = resultSets.map((rows, index) => [
      this.#resultSets[index]?.name ?? `#result-set-${index + 1}`,
      this.#map(rows, index),
    ]);
    return { ...outputs, ...Object.fromEntries(sets) } as T;
  }

  /** A function's result, or a procedure's only out parameter. */
  async executeFunction<T = unknown>(inputs: SqlParameterSource = {}): Promise<T> {
    const { outputs, resultSets } = await this.#call(inputs, (routine) => {
      if (routine.kind === 'function' || routine.parameters.filter(({ mode }) => mode !== 'in').length === 1) return;
      throw new InvalidDataAccessApiUsageError(
        `${routine.name} does not have exactly one out parameter. Use execute().`,
      );
    });
    if (this.#target!.kind === 'procedure') return Object.values(outputs)[0] as T;
    return (resultSets[0] ? this.#map(resultSets[0], 0) : outputs.returnValue) as T;
  }

  #map(rows: Row[], index: number): unknown[] {
    const shape = this.#resultSets[index]?.shape;
    return shape && rows.length > 0 ? rows.map(mapperFor(shape, rows[0]!)) : rows;
  }

  async #call(inputs: SqlParameterSource, check?: (routine: Routine) => void): Promise<CallResult> {
    const { dialect } = this.#jdbc.dataSource;
    if (dialect === 'sqlite') throw new InvalidDataAccessApiUsageError('SQLite has no stored procedures or functions.');
    if (!this.#target)
      throw new InvalidDataAccessApiUsageError('Call withProcedureName() or withFunctionName() first.');
    const { kind, name } = this.#target;
    const routines = dialect === 'postgres' ? postgresRoutines : mysqlRoutines;
    if (this.#overloads.length === 0) this.#overloads = await routines.find(this.#jdbc, kind, this.#schema, name);
    if (this.#overloads.length === 0) throw new BadSqlGrammarError(`There is no ${kind} ${name}.`);

    const attempts = this.#overloads.map((routine) => ({ routine, bound: bind(routine, inputs) }));
    const fitting = attempts.filter(({ bound }) => typeof bound !== 'string');
    if (fitting.length !== 1) {
      const lines = attempts.map(
        ({ routine, bound }) => `  ${signature(name, routine)}${typeof bound === 'string' ? `: ${bound}` : ''}`,
      );
      const problem =
        fitting.length === 0 ? `do not fit the ${kind} ${name}` : `fit ${fitting.length} overloads of ${name}`;
      throw new InvalidDataAccessApiUsageError(`The parameters ${problem}.\n\n${lines.join('\n')}`);
    }
    const { routine, bound } = fitting[0]!;
    check?.(routine);
    return routines.call(this.#jdbc, routine, bound as Map<RoutineParameter, unknown>);
  }
}

/** The value of each in parameter, or else what is wrong. */
function bind({ parameters }: Routine, inputs: SqlParameterSource): Map<RoutineParameter, unknown> | string {
  const wanted = parameters.filter(({ mode }) => mode !== 'out');
  let valueOf: (parameter: RoutineParameter, index: number) => unknown;
  if (Array.isArray(inputs)) {
    if (inputs.length > wanted.length) return `${inputs.length} values are too many`;
    valueOf = (_, index) => inputs[index];
  } else {
    const { values, strays } = matchNames(
      inputs,
      wanted.map(({ name }) => name),
    );
    if (strays.length > 0) return `it has no in parameter ${JSON.stringify(strays[0])}`;
    valueOf = ({ name }) => values.get(name);
  }
  const bound = new Map<RoutineParameter, unknown>();
  for (const [index, parameter] of wanted.entries()) {
    const value = valueOf(parameter, index);
    if (value !== undefined) bound.set(parameter, value);
    else if (!parameter.hasDefault) return `no value was given for ${parameter.name || `parameter ${index + 1}`}`;
  }
  return bound;
}

function signature(name: string, { parameters }: Routine): string {
  return `${name}(${parameters.map((parameter) => [parameter.mode, parameter.name, parameter.type].filter(Boolean).join(' ')).join(', ')})`;
}
