import { type Capability, createAnnotation, type Duration } from '@vernal/core';

export const SCHEDULING: Capability = {
  name: 'scheduling',
  remedy: 'Put @EnableScheduling() on a configuration class, or add <task:annotation-driven/> to the XML.',
};

/** When a method runs. A time is milliseconds, a `Duration` or text such as `30s`. Text may hold `${…}` placeholders. */
export interface ScheduledOptions {
  /** Second, minute, hour, day of the month, month and day of the week; or a macro such as `@daily`. `-` means never. */
  readonly cron?: string;
  /** The time zone of `cron`, such as `Europe/Zurich`. The default is the process's. */
  readonly zone?: string;
  /** The time from the start of one run to the start of the next. */
  readonly fixedRate?: number | string | Duration;
  /** The time from the end of one run to the start of the next. */
  readonly fixedDelay?: number | string | Duration;
  /** The time before the first run. With no rate or delay beside it, the method runs once. */
  readonly initialDelay?: number | string | Duration;
  /** Runs it in every process even when there is a `SchedulerLock`, for work on a process's own state. */
  readonly everyProcess?: boolean;
}

/** Runs a singleton's method on a schedule. A run never overlaps another, and a failure is logged. */
export const Scheduled = createAnnotation('Scheduled', {
  targets: ['method'],
  repeatable: true,
  requires: SCHEDULING,
  value: (options: ScheduledOptions) => options,
});
