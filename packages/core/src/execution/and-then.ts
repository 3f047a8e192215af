import { isPromise } from './is-promise.js';

/** Goes on at once with a plain value, so that work which waits for nothing creates no promise. */
export function andThen<T, R>(value: T | Promise<T>, next: (value: T) => R | Promise<R>): R | Promise<R> {
  return isPromise(value) ? (value as Promise<T>).then(next) : next(value as T);
}

/** Calls `step` for each item in turn, waiting only where it returns a promise. */
export function inTurn<T>(items: readonly T[], step: (item: T) => unknown, from = 0): void | Promise<void> {
  for (let at = from; at < items.length; at++) {
    const result = step(items[at]!);
    if (isPromise(result)) return result.then(() => inTurn(items, step, at + 1));
  }
}
