import { commitSlot, ContextSlot, type ExecutionContext } from '@vernal/core/internal';
import type { Connection, DataSource } from '../datasource/data-source.js';
import { IllegalTransactionStateError } from '../errors/transaction-errors.js';
import type { Level } from './level.js';
import type { Transaction } from './transaction.js';
import type { TransactionStatus } from './transaction-manager.js';

const scopeSlot = new ContextSlot<Scope>('transaction');

/** The transactions that tests hold open, which stand in wherever a task has none of its own. */
export const pinnedScopes = new Map<DataSource, Scope>();

/** One call of a transaction manager. The execution context carries the innermost, which links to those around it. */
export class Scope implements TransactionStatus {
  /** Whether this work itself asked for a rollback, which is then no surprise to report. */
  wantsRollback = false;
  readonly outer = scopeSlot.get();
  #state: 'running' | 'writing' | 'returned' = 'running';

  constructor(
    readonly dataSource: DataSource,
    readonly role: 'new' | 'nested' | 'joined' | 'none',
    readonly level: Level | undefined,
    private readonly name?: string,
  ) {}

  isNewTransaction(): boolean {
    return this.role === 'new';
  }

  hasTransaction(): boolean {
    return this.level !== undefined;
  }

  hasSavepoint(): boolean {
    return this.role === 'nested';
  }

  setRollbackOnly(): void {
    if (!this.level) {
      throw new IllegalTransactionStateError(
        'There is no transaction to roll back: each statement has committed by itself.',
      );
    }
    if (this.level.closed) throw this.level.outlived();
    this.wantsRollback = true;
    this.level.markRollbackOnly(this.name);
  }

  isRollbackOnly(): boolean {
    return this.level?.rollbackOnly ?? false;
  }

  /** The context for its work. */
  context(): ExecutionContext {
    const transaction = (this.level ?? activeScope(this)?.level)?.transaction;
    const hook =
      transaction && (transaction.commitHook ??= { afterCommit: (action) => afterCommit(transaction, action) });
    return commitSlot.with(hook, scopeSlot.with(this));
  }

  /** Notes that this work, and the participants that called it, would be cut in half by a commit. */
  noteWrite(): void {
    if (this.role !== 'joined' || this.#state === 'writing') return;
    if (this.#state === 'running') {
      this.#state = 'writing';
      this.level!.unfinishedWriters++;
    }
    findScope(this.outer, this.dataSource)?.noteWrite();
  }

  noteReturn(): void {
    if (this.#state === 'writing') this.level!.unfinishedWriters--;
    this.#state = 'returned';
  }
}

/** The innermost scope of the current task on this data source. */
export function currentScope(dataSource: DataSource): Scope | undefined {
  return findScope(scopeSlot.get(), dataSource) ?? (pinnedScopes.size > 0 ? pinnedScopes.get(dataSource) : undefined);
}

/** The innermost scope of the current task, on any data source. */
export function innermostScope(): Scope | undefined {
  return scopeSlot.get() ?? pinnedScopes.values().next().value;
}

/** The innermost scope that has a transaction which is not suspended. */
export function activeScope(innermost = innermostScope()): Scope | undefined {
  for (let scope = innermost; scope; scope = scope.outer) {
    if (scope.level && findScope(innermost, scope.dataSource) === scope) return scope;
  }
  return undefined;
}

/** The connections of the open transactions around a scope. */
export function heldConnections(innermost: Scope | undefined): Connection[] | undefined {
  if (!innermost) return undefined;
  const held: Connection[] = [];
  const add = (scope: Scope | undefined): void => {
    const transaction = scope?.level?.transaction;
    if (transaction?.dataSource === innermost.dataSource && !transaction.outcome) held.push(transaction.connection);
  };
  for (let scope: Scope | undefined = innermost; scope; scope = scope.outer) add(scope);
  add(pinnedScopes.get(innermost.dataSource));
  return held;
}

/** Work that outlived a transaction which committed has nothing left to wait for. */
function afterCommit(transaction: Transaction, action: () => unknown): void {
  const current = currentScope(transaction.dataSource)?.level;
  const level = current?.transaction === transaction ? current : { undone: false };
  const run = async (): Promise<void> => {
    try {
      await action();
    } catch (error) {
      transaction.logger.error('An action that waited for the commit failed.', { error });
    }
  };
  if (transaction.outcome === undefined)
    transaction.registrations.push({ synchronization: { afterCommit: run }, level });
  else if (transaction.outcome === 'COMMITTED' && !level.undone) void run();
}

function findScope(innermost: Scope | undefined, dataSource: DataSource): Scope | undefined {
  let scope = innermost;
  while (scope && scope.dataSource !== dataSource) scope = scope.outer;
  return scope;
}
