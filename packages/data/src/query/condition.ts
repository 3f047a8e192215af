import type { PropertyPath } from '../entity/property-path.js';

/** How a property is tested. */
export type Operator =
  | '='
  | '<'
  | '<='
  | '>'
  | '>='
  | 'between'
  | 'in'
  | 'null'
  | 'true'
  | 'false'
  | 'empty'
  | 'like'
  | 'starts'
  | 'ends'
  | 'contains';

/** One test of one property, before it has its arguments. */
export interface Comparison {
  readonly path: PropertyPath;
  readonly operator: Operator;
  readonly negated: boolean;
  readonly ignoreCase: boolean;
}

export interface Test extends Comparison {
  readonly values: readonly unknown[];
}

/** Alternatives, each of which is a list of tests that must all hold. With no alternatives, every row is selected. */
export type Condition = readonly (readonly Test[])[];

export const TEXT_OPERATORS: ReadonlySet<Operator> = new Set(['like', 'starts', 'ends', 'contains']);

export function arityOf(operator: Operator): number {
  if (operator === 'between') return 2;
  return ['null', 'true', 'false', 'empty'].includes(operator) ? 0 : 1;
}
