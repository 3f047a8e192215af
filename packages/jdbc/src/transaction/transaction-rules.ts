import { inspect } from 'node:util';
import { type Class, Duration } from '@vernal/core';
import { reflectInstance } from '@vernal/core/internal';
import type { Isolation } from '../datasource/data-source.js';
import { TransactionError } from '../errors/transaction-errors.js';
import type { Propagation, TransactionDefinition } from './transaction-manager.js';

/** A definition that has been checked, with its defaults filled in. */
export interface TransactionRules {
  readonly propagation: Propagation;
  readonly isolation: Isolation;
  readonly readOnly: boolean;
  readonly timeoutMillis: number | undefined;
  readonly rollbackFor: readonly (Class | string)[];
  readonly noRollbackFor: readonly (Class | string)[];
  readonly name: string | undefined;
}

const PROPAGATIONS = ['REQUIRED', 'SUPPORTS', 'MANDATORY', 'REQUIRES_NEW', 'NOT_SUPPORTED', 'NEVER', 'NESTED'];
/** Weakest first. */
export const ISOLATIONS = ['DEFAULT', 'READ_UNCOMMITTED', 'READ_COMMITTED', 'REPEATABLE_READ', 'SERIALIZABLE'];

const checked = new WeakMap<TransactionDefinition, TransactionRules>();

/** Checks a definition. A frozen one, as templates and annotations hold, is checked only once. */
export function rulesOf(definition: TransactionDefinition): TransactionRules {
  let rules = checked.get(definition);
  if (!rules) {
    rules = check(definition);
    if (Object.isFrozen(definition)) checked.set(definition, rules);
  }
  return rules;
}

function check(definition: TransactionDefinition): TransactionRules {
  const {
    propagation = 'REQUIRED',
    isolation = 'DEFAULT',
    readOnly = false,
    timeout,
    rollbackFor = [],
    noRollbackFor = [],
    name,
    ...unknown
  } = definition;
  const refuse = (problem: string): never => {
    throw new TransactionError('TRANSACTION_DEFINITION_INVALID', `${name ?? 'A transaction'} has ${problem}.`);
  };
  const [stray] = Object.keys(unknown);
  if (stray !== undefined) refuse(`the unknown option '${stray}'`);
  if (!PROPAGATIONS.includes(propagation))
    refuse(`the propagation ${inspect(propagation)}. Use one of ${PROPAGATIONS.join(', ')}`);
  if (!ISOLATIONS.includes(isolation))
    refuse(`the isolation ${inspect(isolation)}. Use one of ${ISOLATIONS.join(', ')}`);
  if (typeof readOnly !== 'boolean') refuse(`${inspect(readOnly)} for readOnly. Use true or false`);
  const timeoutMillis = timeout === undefined || timeout === -1 ? undefined : toMillis(timeout);
  if (timeoutMillis !== undefined && !(timeoutMillis > 0 && timeoutMillis < 2 ** 31)) {
    refuse(`the timeout ${inspect(timeout)}. Use a positive number of seconds, or a duration such as '500ms'`);
  }
  if (
    (propagation === 'NEVER' || propagation === 'NOT_SUPPORTED') &&
    (isolation !== 'DEFAULT' || timeoutMillis !== undefined)
  ) {
    refuse(`an isolation or a timeout, which can have no effect: ${propagation} runs without a transaction`);
  }
  const rules = { rollbackFor: [rollbackFor].flat(), noRollbackFor: [noRollbackFor].flat() };
  for (const rule of [...rules.rollbackFor, ...rules.noRollbackFor]) {
    if (typeof rule !== 'function' && typeof rule !== 'string') refuse(`${inspect(rule)} where an error class belongs`);
  }
  return { propagation, isolation, readOnly, timeoutMillis, name, ...rules };
}

function toMillis(timeout: number | string | Duration): number {
  if (typeof timeout === 'number' || /^[\d.]+$/.test(String(timeout))) return Number(timeout) * 1000;
  try {
    return Duration.of(timeout).toMillis();
  } catch {
    return NaN;
  }
}

/** The rule for the nearest class of the error decides. With none, it rolls back. */
export function rollsBack({ rollbackFor, noRollbackFor }: TransactionRules, error: unknown): boolean {
  if (noRollbackFor.length === 0 || typeof error !== 'object' || error === null) return true;
  // The model knows a class's name in the source, which a minifier may have changed.
  let model = reflectInstance(error);
  for (
    let link = Object.getPrototypeOf(error) as object | null;
    link;
    link = Object.getPrototypeOf(link) as object | null
  ) {
    const type = link.constructor;
    const name = model?.class === type ? model.name : type.name;
    const matches = (rule: Class | string): boolean => rule === type || rule === name;
    if (rollbackFor.some(matches)) return true;
    if (noRollbackFor.some(matches)) return false;
    model = model?.parent;
  }
  return true;
}
