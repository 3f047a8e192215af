import { setMaxListeners } from 'node:events';
import type { Logger } from '@vernal/core';
import { EMPTY_CONTEXT, runInContext } from '@vernal/core/internal';
import type { SchedulerLock } from './scheduler-lock.js';
import { sleepUntil } from './sleep.js';
import type { Trigger } from './trigger.js';
import { inNewThread, type WorkInProgress } from './work-in-progress.js';

/** A method with its schedules. */
export interface Task {
  /** The bean and method, as in `reminders.send`. */
  readonly name: string;
  readonly schedules: readonly { readonly trigger: Trigger; readonly everyProcess: boolean }[];
  run(): unknown;
}

/** Runs tasks on their schedules, from its creation until `stop`. */
export class Scheduler {
  readonly #stopped = new AbortController();
  readonly #latestRuns = new Map<Task, Promise<void>>();

  constructor(
    private readonly work: WorkInProgress,
    private readonly logger: Logger,
    private readonly lock: SchedulerLock | undefined,
  ) {
    setMaxListeners(0, this.#stopped.signal);
  }

  schedule(task: Task): void {
    task.schedules.forEach(({ trigger, everyProcess }, index) => {
      const key = index === 0 ? task.name : `${task.name}#${index}`;
      void runInContext(EMPTY_CONTEXT, () => this.#follow(task, key, trigger, everyProcess ? undefined : this.lock));
    });
  }

  stop(): Promise<void> {
    this.#stopped.abort();
    return this.work.drain();
  }

  async #follow(task: Task, key: string, trigger: Trigger, lock: SchedulerLock | undefined): Promise<void> {
    const { signal } = this.#stopped;
    if (trigger.initialDelay > 0) await sleepUntil(Date.now() + trigger.initialDelay, signal);
    let next = trigger.first(Date.now(), lock !== undefined);
    while (next !== undefined) {
      const due = next;
      await sleepUntil(due, signal);
      if (signal.aborted) return;
      await this.#inTurn(task, async () => {
        if (signal.aborted) return;
        if (!lock) return this.#run(task);
        const lease = await lock.tryAcquire({ task: key, due, pause: trigger.pause });
        if (!lease) return;
        await this.#run(task);
        await lease.release();
      });
      next = trigger.next(due, Date.now());
    }
  }

  /** A method with several schedules waits for its own earlier run. */
  #inTurn(task: Task, attempt: () => Promise<void>): Promise<void> {
    const run = (this.#latestRuns.get(task) ?? Promise.resolve()).then(attempt).catch((error: unknown) => {
      this.logger.warn(`The scheduler lock failed for ${task.name}(), which runs only while it works.`, { error });
    });
    this.#latestRuns.set(task, run);
    return this.work.track(`${task.name}()`, run);
  }

  async #run(task: Task): Promise<void> {
    try {
      await inNewThread(EMPTY_CONTEXT, () => task.run());
    } catch (error) {
      this.logger.error(`The @Scheduled method ${task.name}() failed. Its schedule goes on.`, { error });
    }
  }
}
