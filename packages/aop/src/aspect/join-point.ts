import type { MethodModel } from '@vernal/core';

/** The call that advice runs for. */
export interface JoinPoint {
  /** The object whose method was called. */
  readonly target: object;
  readonly methodName: string;
  /** The method's declaration: its class, parameters, return type and annotations. */
  readonly method: MethodModel;
  readonly args: readonly unknown[];
}

/** The call that `@Around` advice runs for. */
export interface ProceedingJoinPoint extends JoinPoint {
  /** Runs the inner advice and the method, and gives what it returns. It may be called again, or with other arguments. */
  proceed(args?: readonly unknown[]): unknown;
}
