import type { MethodInterceptor, MethodInvocation, MethodModel } from '@vernal/core';
import { isPromise } from '@vernal/core/internal';

export type AdviceKind = 'around' | 'before' | 'after' | 'after-returning' | 'after-throwing';

/** Calls an advice method. `outcome` is the result or the error, for advice that runs afterwards. */
export type RunAdvice = (call: MethodInvocation, outcome?: unknown) => unknown;

interface Ending {
  readonly returned?: RunAdvice;
  readonly threw?: RunAdvice;
}

/** Runs advice at its moment in a call of this method. `isAsync` says that the advice returns a promise. */
export function adviceInterceptor(
  kind: AdviceKind,
  run: RunAdvice,
  isAsync: boolean,
  method: MethodModel,
): MethodInterceptor {
  const iterates = method.result === 'async-iterable';
  switch (kind) {
    case 'around':
      return { invoke: iterates && isAsync ? (call) => iterateLater(() => run(call)) : run };
    case 'before':
      if (iterates && isAsync) return { invoke: (call) => iterateLater(() => runFirst(run, call)) };
      if (method.result === 'promise') return { invoke: (call) => runFirst(run, call) };
      return {
        invoke(call) {
          run(call);
          return call.proceed();
        },
      };
    default: {
      const ending = {
        returned: kind === 'after-throwing' ? undefined : run,
        threw: kind === 'after-returning' ? undefined : run,
      };
      return { invoke: (call) => runLast(ending, call, iterates) };
    }
  }
}

async function* iterateLater(start: () => unknown): AsyncGenerator<unknown, unknown> {
  return yield* (await start()) as AsyncIterable<unknown>;
}

function runFirst(run: RunAdvice, call: MethodInvocation): unknown {
  const pending = run(call);
  return isPromise(pending) ? pending.then(() => call.proceed()) : call.proceed();
}

function runLast(ending: Ending, call: MethodInvocation, iterates: boolean): unknown {
  let result: unknown;
  try {
    result = call.proceed();
  } catch (error) {
    const pending = ending.threw?.(call, error);
    if (iterates && isPromise(pending)) return iterateLater(() => pending.then(() => Promise.reject(error)));
    throw error;
  }
  if (iterates) return afterIteration(result as AsyncIterable<unknown>, ending, call);
  if (isPromise(result)) return afterSettling(result, ending, call);
  ending.returned?.(call, result);
  return result;
}

async function afterSettling(pending: Promise<unknown>, ending: Ending, call: MethodInvocation): Promise<unknown> {
  let result: unknown;
  try {
    result = await pending;
  } catch (error) {
    await ending.threw?.(call, error);
    throw error;
  }
  await ending.returned?.(call, result);
  return result;
}

async function* afterIteration(
  items: AsyncIterable<unknown>,
  ending: Ending,
  call: MethodInvocation,
): AsyncGenerator<unknown, unknown> {
  let result: unknown;
  let failed = false;
  try {
    return (result = yield* items);
  } catch (error) {
    failed = true;
    await ending.threw?.(call, error);
    throw error;
  } finally {
    // Also reached when the consumer stops early.
    if (!failed) await ending.returned?.(call, result);
  }
}
