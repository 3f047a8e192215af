import { isPromise } from '@vernal/core/internal';

/** Goes on with a value at once, or when it is ready, so that a check which needs no waiting costs no promise. */
export function andThen<T, R>(value: T | Promise<T>, next: (value: T) => R | Promise<R>): R | Promise<R> {
  return isPromise(value) ? (value as Promise<T>).then(next) : next(value);
}
