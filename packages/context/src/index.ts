export * from '@vernal/core';
export { Async } from './background/async.js';
export { EnableAsync } from './background/enable-async.js';
export { EnableScheduling } from './background/enable-scheduling.js';
export { Scheduled } from './background/scheduled.js';
export type { ScheduledOptions } from './background/scheduled.js';
export { SchedulerLock } from './background/scheduler-lock.js';
export type { ScheduledRun, SchedulerLease } from './background/scheduler-lock.js';
