import type { Logger } from '@vernal/core';
import { type ExecutionContext, runInContext } from '@vernal/core/internal';
import type { Connection, DataSource } from '../datasource/data-source.js';
import type { TransactionTrace } from '../diagnostics/channels.js';
import { DataAccessError } from '../errors/data-access-errors.js';
import { Level } from './level.js';
import { heldConnections, Scope } from './scope.js';
import { Transaction } from './transaction.js';
import type { TransactionStatus } from './transaction-manager.js';
import { rollsBack, type TransactionRules } from './transaction-rules.js';

export type Work<T> = (status: TransactionStatus) => T | PromiseLike<T>;

/** Where a new transaction gets its connection and reports what it cannot throw. */
export interface TransactionSource {
  readonly dataSource: DataSource;
  readonly logger: Logger;
  /** A connection to use in place of one from the pool. */
  readonly connection?: Connection | undefined;
}

type Failure = { readonly error: unknown } | undefined;

/** Begins a transaction, runs the work in it, and ends it. */
export async function runInNewTransaction<T>(
  { dataSource, logger, connection: given }: TransactionSource,
  rules: TransactionRules,
  suspended: Scope | undefined,
  work: Work<T>,
  trace?: TransactionTrace,
): Promise<T> {
  // 1. Begin. A pooled connection may have died unnoticed, and nothing is lost by trying another.
  const request = { readOnly: rules.readOnly, holding: heldConnections(suspended) };
  let connection: Connection;
  for (let attempt = 0; ; attempt++) {
    connection = given ?? (await dataSource.getConnection(request));
    try {
      await connection.begin(rules.isolation, rules.readOnly);
      break;
    } catch (error) {
      connection.release();
      const lost = error instanceof DataAccessError && error.code === 'CONNECTION_LOST';
      if (!lost || given || attempt >= dataSource.statistics.max) throw error;
    }
  }
  const transaction = new Transaction(dataSource, connection, rules, logger);
  const level = new Level(transaction);
  const scope = new Scope(dataSource, 'new', level, rules.name);
  const context = scope.context();

  // 2. Do the work.
  let result: T | undefined;
  let failure: Failure;
  try {
    result = await runInContext(context, work, scope);
  } catch (error) {
    failure = { error };
  }
  let commit = !failure || !rollsBack(rules, failure.error);

  // 3. Call the synchronizations that may still use it.
  if (transaction.registrations.length > 0) {
    const veto = await beforeEnd(level, context, commit);
    if (veto) [commit, failure] = [false, veto];
  }

  // 4. Close it to new statements, drain it, and end it.
  const draining = level.close();
  if (draining) await draining;
  commit &&= !scope.wantsRollback;
  const objection = commit ? level.objection : undefined;
  if (objection) [commit, failure] = [false, { error: objection }];
  try {
    await (commit ? transaction.commit() : transaction.rollback());
  } catch (error) {
    failure = { error };
  }
  if (trace) trace.outcome = transaction.outcome;

  // 5. The connection is back in the pool, so what these write is a transaction of its own.
  if (transaction.registrations.length > 0) {
    const late = await runInContext(new Scope(dataSource, 'none', undefined).context(), afterEnd, transaction);
    failure ??= late;
  }
  if (failure) throw failure.error;
  return result as T;
}

/** The loops see synchronizations that earlier ones register, as a listener that publishes an event does. */
async function beforeEnd(level: Level, context: ExecutionContext, commit: boolean): Promise<Failure> {
  const { registrations, rules, logger } = level.transaction;
  let veto: Failure;
  try {
    for (const { synchronization, level: owner } of registrations) {
      if (!commit || level.objection) break;
      if (!owner.undone) await runInContext(context, () => synchronization.beforeCommit?.(rules.readOnly));
    }
  } catch (error) {
    veto = { error };
  }
  for (const { synchronization } of registrations) {
    try {
      await runInContext(context, () => synchronization.beforeCompletion?.());
    } catch (error) {
      logger.error('A beforeCompletion callback failed.', { error });
    }
  }
  return veto;
}

async function afterEnd({ registrations, outcome, logger, title }: Transaction): Promise<Failure> {
  let failure: Failure;
  for (const { synchronization, level } of outcome === 'COMMITTED' ? registrations : []) {
    try {
      if (!level.undone) await synchronization.afterCommit?.();
    } catch (error) {
      if (failure) logger.error('A further afterCommit callback failed.', { error });
      failure ??= { error };
    }
  }
  for (const { synchronization, level } of registrations) {
    try {
      await synchronization.afterCompletion?.(level.undone ? 'ROLLED_BACK' : outcome!);
    } catch (error) {
      logger.error(`${title} ended as ${outcome}, and then a listener or callback failed.`, { error });
    }
  }
  return failure;
}
