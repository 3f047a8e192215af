import { runInContext } from '@vernal/core/internal';
import type { DataSource, Isolation } from '../datasource/data-source.js';
import { transactionChannel, type TransactionTrace } from '../diagnostics/channels.js';
import { IllegalTransactionStateError } from '../errors/transaction-errors.js';
import type { Dialect } from '../sql/tokens.js';
import type { Level } from './level.js';
import { runInNewTransaction, type TransactionSource, type Work } from './new-transaction.js';
import { currentScope, Scope } from './scope.js';
import { ISOLATIONS, rollsBack, type TransactionRules } from './transaction-rules.js';

const DEFAULT_ISOLATION: Record<Dialect, Isolation> = {
  postgres: 'READ_COMMITTED',
  mysql: 'REPEATABLE_READ',
  sqlite: 'SERIALIZABLE',
};

/** Runs work as its propagation says, given the transaction that is current. */
export function propagate<T>(source: TransactionSource, rules: TransactionRules, work: Work<T>): Promise<T> {
  const { dataSource } = source;
  const current = currentScope(dataSource);
  const level = current?.level;
  switch (rules.propagation) {
    case 'REQUIRED':
      return level ? join(level, rules, work) : begin(source, rules, current, work);
    case 'REQUIRES_NEW':
      return begin(source, rules, current, work);
    case 'NESTED':
      return level ? nest(level, rules, work) : begin(source, rules, current, work);
    case 'SUPPORTS':
      return level ? join(level, rules, work) : runWithout(dataSource, work);
    case 'MANDATORY':
      return level ? join(level, rules, work) : refuse(rules, 'there is no transaction');
    case 'NOT_SUPPORTED':
      return runWithout(dataSource, work);
    case 'NEVER':
      return level && !level.closed ? refuse(rules, 'there is a transaction') : runWithout(dataSource, work);
  }
}

function begin<T>(
  source: TransactionSource,
  rules: TransactionRules,
  suspended: Scope | undefined,
  work: Work<T>,
): Promise<T> {
  if (!transactionChannel.hasSubscribers) return runInNewTransaction(source, rules, suspended, work);
  const { dialect, url } = source.dataSource;
  const trace: TransactionTrace = {
    dialect,
    url,
    name: rules.name,
    isolation: rules.isolation,
    readOnly: rules.readOnly,
  };
  return transactionChannel.tracePromise(() => runInNewTransaction(source, rules, suspended, work, trace), trace);
}

async function join<T>(level: Level, rules: TransactionRules, work: Work<T>): Promise<T> {
  checkJoinable(level, rules);
  const scope = new Scope(level.transaction.dataSource, 'joined', level, rules.name);
  try {
    return await runInContext(scope.context(), work, scope);
  } catch (error) {
    if (!level.closed && rollsBack(rules, error)) level.markRollbackOnly(rules.name, { error });
    throw error;
  } finally {
    scope.noteReturn();
  }
}

async function nest<T>(parent: Level, rules: TransactionRules, work: Work<T>): Promise<T> {
  checkJoinable(parent, rules);
  const { dataSource } = parent.transaction;
  const level = await parent.nest();
  const scope = new Scope(dataSource, 'nested', level, rules.name);
  const end = async (keep: boolean): Promise<void> => {
    await level.endNested(keep && !scope.wantsRollback);
    if (!level.undone) currentScope(dataSource)!.noteWrite();
  };
  let result: T;
  try {
    result = await runInContext(scope.context(), work, scope);
  } catch (error) {
    await end(!rollsBack(rules, error));
    throw error;
  }
  await end(true);
  return result;
}

async function runWithout<T>(dataSource: DataSource, work: Work<T>): Promise<T> {
  const scope = new Scope(dataSource, 'none', undefined);
  return runInContext(scope.context(), work, scope);
}

function refuse({ name, propagation }: TransactionRules, state: string): Promise<never> {
  return Promise.reject(
    new IllegalTransactionStateError(`${name ?? 'This work'} has the propagation ${propagation}, but ${state}.`),
  );
}

/** Work that counts on a stricter isolation than it would get must not run as if it had it. */
function checkJoinable(level: Level, { isolation, name }: TransactionRules): void {
  if (level.closed) throw level.outlived();
  const { rules, dataSource, pinned } = level.transaction;
  if (isolation === 'DEFAULT' || pinned) return;
  const { dialect } = dataSource;
  const actual = rules.isolation === 'DEFAULT' || dialect === 'sqlite' ? DEFAULT_ISOLATION[dialect] : rules.isolation;
  if (ISOLATIONS.indexOf(isolation) <= ISOLATIONS.indexOf(actual)) return;
  throw new IllegalTransactionStateError(
    `${name ?? 'This work'} asks for ${isolation}, but would join a transaction that is ${actual}.\n\n` +
      "Give the outer transaction that isolation too, or use the propagation 'REQUIRES_NEW'.",
    { code: 'ISOLATION_MISMATCH' },
  );
}
