import { type Class, Duration } from '@vernal/core';
import { messageOf } from '@vernal/core/internal';
import { AopConfigError } from '../advice-error.js';
import type { RetryableOptions } from './retryable.js';

/** A timer set for longer than this would fire at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** The options of one `@Retryable`, checked. */
export class RetryPolicy {
  readonly maxRetries: number;
  readonly #options: RetryableOptions;
  readonly #delay: number;
  readonly #jitter: number;
  readonly #maxDelay: number;
  readonly #multiplier: number;

  constructor(options: RetryableOptions, place: string) {
    const invalid = (option: string, problem: string): AopConfigError =>
      new AopConfigError(`The ${option} of @Retryable() on ${place} is invalid: ${problem}`);
    const millis = (option: 'delay' | 'jitter' | 'maxDelay', fallback: number): number => {
      let value: number;
      try {
        value = Duration.of(options[option] ?? fallback).toMillis();
      } catch (error) {
        throw invalid(option, messageOf(error));
      }
      if (value < 0 || value > LONGEST_TIMER) throw invalid(option, 'it must be from zero to 24 days.');
      return value;
    };
    this.#options = options;
    this.maxRetries = options.maxRetries ?? 3;
    this.#multiplier = options.multiplier ?? 1;
    this.#delay = millis('delay', 1000);
    this.#jitter = millis('jitter', 0);
    this.#maxDelay = millis('maxDelay', LONGEST_TIMER);
    if (!(this.maxRetries >= 0 && Math.floor(this.maxRetries) === this.maxRetries))
      throw invalid('maxRetries', 'it must be a whole number, zero or more.');
    if (!(this.#multiplier >= 1)) throw invalid('multiplier', 'it must be 1 or more.');
    for (const option of ['includes', 'excludes'] as const)
      if (options[option]?.some((type) => typeof type !== 'function')) throw invalid(option, 'it must list classes.');
  }

  accepts(error: unknown): boolean {
    const { includes = [], excludes = [], predicate } = this.#options;
    const causes = new Set<unknown>();
    for (let link = error; link !== undefined && !causes.has(link); link = (link as Error | null)?.cause)
      causes.add(link);
    const occurs = (type: Class): boolean => [...causes].some((cause) => cause instanceof type);
    return !excludes.some(occurs) && (includes.length === 0 || includes.some(occurs)) && (predicate?.(error) ?? true);
  }

  /** The milliseconds to wait before a retry, the first of which is 0. Never below the delay, unless `maxDelay` is. */
  waitBefore(retry: number): number {
    const base = this.#delay === 0 ? 0 : Math.min(this.#delay * this.#multiplier ** retry, this.#maxDelay);
    const spread = this.#delay === 0 ? this.#jitter : (this.#jitter * base) / this.#delay;
    const high = Math.min(base + spread, this.#maxDelay);
    const low = Math.min(Math.max(base - spread, this.#delay), high);
    return Math.round(low + Math.random() * (high - low));
  }
}
