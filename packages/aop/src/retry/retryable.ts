import { type Capability, type Class, createAnnotation, type Duration } from '@vernal/core';

export const RETRY: Capability = { name: 'retrying', remedy: 'Add @EnableRetry() to a registered class.' };

/** When and how often to try again. A duration is text such as `200ms`, or a number of milliseconds. */
export interface RetryableOptions {
  /** The errors to retry, found as the error itself or among its causes. The default is all. */
  readonly includes?: readonly Class[];
  /** The errors never to retry. These win over `includes`. */
  readonly excludes?: readonly Class[];
  /** A further test that an error must pass to be retried. */
  readonly predicate?: (error: unknown) => boolean;
  /** How many times to try again after the first failure. The default is 3. */
  readonly maxRetries?: number;
  /** The wait before the first retry. The default is one second. */
  readonly delay?: Duration | string | number;
  /** What each wait is multiplied by to give the next. The default is 1. */
  readonly multiplier?: number;
  /** The most that is randomly added to or taken from a wait. It grows with the wait. The default is none. */
  readonly jitter?: Duration | string | number;
  /** The longest wait. */
  readonly maxDelay?: Duration | string | number;
}

/** Calls the method again when it fails. Once the retries are used up, the caller gets the last error. */
export const Retryable = createAnnotation('Retryable', {
  // A field is allowed for the sake of a repository's abstract properties. Any other stops the start.
  targets: ['method', 'class', 'field'],
  requires: RETRY,
  value: (options: RetryableOptions = {}) => options,
});
