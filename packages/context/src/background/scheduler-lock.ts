import type { Type } from '@vernal/core';

/** One due run of a `@Scheduled` method. Times are milliseconds since the epoch. */
export interface ScheduledRun {
  /** The bean and method, as in `reminders.send`. It is the same in every process. */
  readonly task: string;
  /** When this run is due. Every process gives the same time for the same run. */
  readonly due: number;
  /** How long after a run ends the next may start, in milliseconds. It is 0 except for a fixed delay. */
  readonly pause: number;
}

/** The right to make one run. */
export interface SchedulerLease {
  /** Called when the run has ended, well or badly. */
  release(): Promise<void>;
}

/** Lets one of several processes make each `@Scheduled` run. Define a bean of this type, and the scheduler uses it. */
export interface SchedulerLock {
  /**
   * Grants a lease, unless one was granted for this `due` time or a later one, an earlier run of the task still holds
   * its lease, or that run ended less than `pause` ago. If it rejects, the run is skipped and the failure is logged.
   */
  tryAcquire(run: ScheduledRun): Promise<SchedulerLease | undefined>;
}

/** The token of {@link SchedulerLock}. */
export const SchedulerLock: Type<SchedulerLock> = {
  kind: 'object-type',
  id: '@vernal/context#SchedulerLock',
  name: 'SchedulerLock',
};
