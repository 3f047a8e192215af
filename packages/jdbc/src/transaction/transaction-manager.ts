import { type Class, type Duration, typeOf } from '@vernal/core';
import type { Isolation } from '../datasource/data-source.js';

/** How work relates to the transaction that is current when it starts. */
export type Propagation = 'REQUIRED' | 'SUPPORTS' | 'MANDATORY' | 'REQUIRES_NEW' | 'NOT_SUPPORTED' | 'NEVER' | 'NESTED';

/** How a transaction is to run. */
export interface TransactionDefinition {
  /** The default, `REQUIRED`, joins the current transaction or begins one. */
  readonly propagation?: Propagation | undefined;
  readonly isolation?: Isolation | undefined;
  /** Has the database refuse writes, in a transaction that this work begins. */
  readonly readOnly?: boolean | undefined;
  /** Seconds, or a duration such as `500ms`, for a transaction that this work begins. */
  readonly timeout?: number | string | Duration | undefined;
  /** Errors that roll back though a superclass of theirs is in `noRollbackFor`. A string is a class's name. */
  readonly rollbackFor?: ErrorClasses | undefined;
  /** Errors that commit. Every other error rolls back. A string is a class's name. */
  readonly noRollbackFor?: ErrorClasses | undefined;
  /** Shown in errors and traces. `@Transactional` gives the class and method. */
  readonly name?: string | undefined;
}

type ErrorClasses = Class | string | readonly (Class | string)[];

/** The running work's view of its transaction. */
export interface TransactionStatus {
  /** Whether this work began the transaction, and so will end it. */
  isNewTransaction(): boolean;
  /** Whether there is a transaction at all. Under `SUPPORTS`, `NOT_SUPPORTED` and `NEVER` there may be none. */
  hasTransaction(): boolean;
  /** Whether this work is a `NESTED` part of a transaction. */
  hasSavepoint(): boolean;
  /** Has the transaction, or the `NESTED` part, roll back without an error being thrown. */
  setRollbackOnly(): void;
  isRollbackOnly(): boolean;
}

/** Callbacks around the end of a transaction. Each is awaited, in order of registration. */
export interface TransactionSynchronization {
  /** Runs inside the transaction. An error rolls it back. */
  beforeCommit?(readOnly: boolean): unknown;
  /** Runs inside the transaction, before a commit or a rollback. An error is logged. */
  beforeCompletion?(): unknown;
  /** Runs outside the transaction, so a write commits by itself. An error reaches the caller, and undoes nothing. */
  afterCommit?(): unknown;
  /** Runs outside the transaction. `UNKNOWN` means that the connection was lost during the commit. An error is logged. */
  afterCompletion?(status: 'COMMITTED' | 'ROLLED_BACK' | 'UNKNOWN'): unknown;
}

/** Runs work in transactions. */
export interface PlatformTransactionManager {
  /** Commits when the work resolves, and rolls back when it rejects. */
  execute<T>(definition: TransactionDefinition, work: (status: TransactionStatus) => T | PromiseLike<T>): Promise<T>;
}

/** The token of {@link PlatformTransactionManager}. */
export const PlatformTransactionManager = typeOf<PlatformTransactionManager>();
