import type { Logger } from '@vernal/core';
import { type ExecutionContext, runInContext, Thread, threadContext } from '@vernal/core/internal';
import { sleepUntil } from './sleep.js';

/** The background work that has begun and not ended, so that a shutdown can wait for it. */
export class WorkInProgress {
  readonly #names = new Map<Promise<unknown>, string>();

  constructor(
    private readonly logger: Logger,
    private readonly patienceMillis: number,
  ) {}

  track<T>(name: string, work: Promise<T>): Promise<T> {
    const forget = (): boolean => this.#names.delete(work);
    this.#names.set(work, name);
    work.then(forget, forget);
    return work;
  }

  /** Waits for the work, and for any that it begins. What outlasts the deadline is named in a warning and given up. */
  async drain(): Promise<void> {
    if (this.#names.size === 0) return;
    const finished = new AbortController();
    await Promise.race([this.#settled(), sleepUntil(Date.now() + this.patienceMillis, finished.signal)]);
    finished.abort();
    if (this.#names.size === 0) return;
    const names = [...new Set(this.#names.values())].join(', ');
    this.logger.warn(`Stopping without waiting any longer than ${this.patienceMillis} ms for ${names}.`);
    this.#names.clear();
  }

  async #settled(): Promise<void> {
    while (this.#names.size > 0) await Promise.allSettled(this.#names.keys());
  }
}

/** Runs the task as a thread of its own, which inherits what is inheritable from `parent`. */
export function inNewThread(parent: ExecutionContext, task: () => unknown): Promise<unknown> {
  const thread = new Thread();
  return runInContext(threadContext(thread, parent), async () => {
    try {
      return await task();
    } finally {
      await thread.end();
    }
  });
}
