import { types } from 'node:util';

/**
 * Whether this is a real promise. An object that merely has a `then` method is not one: it may be a bean or a query
 * builder. `instanceof` alone would miss the promises of Node's own modules inside a test runner's sandbox.
 */
export function isPromise(value: unknown): value is Promise<unknown> {
  if (typeof value !== 'object' || value === null) return false;
  return (
    value instanceof Promise || (typeof (value as PromiseLike<unknown>).then === 'function' && types.isPromise(value))
  );
}
