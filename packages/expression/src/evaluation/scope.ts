import { isPromise } from '@vernal/core/internal';
import type { Fail } from '../errors/expression-errors.js';
import type { EvaluationContext } from './evaluation-context.js';
import { Pending } from './pending.js';

/** The state of one evaluation. */
export interface Scope {
  readonly context: EvaluationContext;
  readonly awaits: boolean;
  /** The element that a selection or a projection is looking at. Outside one there is none, and `#this` is the root. */
  readonly element?: { readonly value: unknown };
}

/** A compiled expression. It returns a value, or a {@link Pending} one. */
export type Evaluate = (scope: Scope) => unknown;

/** Takes in a value from outside the expression: `undefined` becomes null, and a promise is awaited or refused. */
export function admit(value: unknown, scope: Scope, fail: Fail): unknown {
  return isPromise(value) ? wait(value, scope, fail) : checked(value, fail);
}

/**
 * Takes in what a call returned. Here any `then` counts as a promise: some database clients return their own kind, and
 * `@accounts.find(#id) != null` must not hold merely because nobody waited.
 */
export function admitResult(value: unknown, scope: Scope, fail: Fail): unknown {
  const thenable = typeof value === 'object' && typeof (value as PromiseLike<unknown> | null)?.then === 'function';
  return thenable ? wait(value as PromiseLike<unknown>, scope, fail) : checked(value, fail);
}

function wait(promise: PromiseLike<unknown>, scope: Scope, fail: Fail): Pending {
  if (scope.awaits) return new Pending(Promise.resolve(promise).then((value) => [checked(value, fail)]));
  // The error below reports the fault. A later rejection of the abandoned promise must not end the process too.
  if (isPromise(promise)) promise.catch(() => {});
  return fail('This gives a promise, but the expression is evaluated synchronously');
}

function checked(value: unknown, fail: Fail): unknown {
  return value === globalThis ? fail('An expression may not use the global object') : (value ?? null);
}
