import { type Capability, createAnnotation } from '@vernal/core';

export const ASYNC_EXECUTION: Capability = {
  name: 'asynchronous execution',
  remedy: 'Put @EnableAsync() on a configuration class, or add <task:annotation-driven/> to the XML.',
};

/**
 * Runs a method in the background, as its own thread: with the caller's principal and locale, but not its transaction.
 * The caller may await the result; a failure that nobody awaits is logged. On a class it covers the public methods that
 * return a promise.
 */
export const Async = createAnnotation('Async', {
  targets: ['class', 'method'],
  requires: ASYNC_EXECUTION,
  value: () => true,
});
