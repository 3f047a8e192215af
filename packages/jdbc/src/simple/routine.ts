import type { Row } from '../datasource/data-source.js';
import type { JdbcTemplate } from '../template/jdbc-template.js';

export type RoutineKind = 'procedure' | 'function';

export interface RoutineParameter {
  /** Empty if it has none. */
  readonly name: string;
  readonly mode: 'in' | 'out' | 'inout';
  /** As SQL spells it. */
  readonly type: string;
  readonly hasDefault: boolean;
}

/** A stored procedure or function, as the database describes it. */
export interface Routine {
  readonly kind: RoutineKind;
  /** Qualified and quoted. */
  readonly name: string;
  readonly parameters: readonly RoutineParameter[];
  /** What a PostgreSQL function gives, if not one value. */
  readonly returns?: 'rows' | 'record' | undefined;
}

export interface CallResult {
  /** The out parameters by name, or a function's `returnValue`. */
  readonly outputs: Row;
  readonly resultSets: readonly Row[][];
}

/** How one database describes and calls its routines. */
export interface RoutineDialect {
  /** Every overload. */
  find(jdbc: JdbcTemplate, kind: RoutineKind, schema: string | null, name: string): Promise<Routine[]>;
  call(jdbc: JdbcTemplate, routine: Routine, inputs: ReadonlyMap<RoutineParameter, unknown>): Promise<CallResult>;
}
