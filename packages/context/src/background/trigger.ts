import { Duration, type Environment, type SourceLocation, VernalError } from '@vernal/core';
import { formatLocation, messageOf } from '@vernal/core/internal';
import type { ScheduledOptions } from './scheduled.js';

/** Says when the runs of a task are due. Times are milliseconds since the epoch. */
export interface Trigger {
  /** The least time from the end of a run to the start of the next. */
  readonly pause: number;
  /** The time before which nothing runs, counted from the start. */
  readonly initialDelay: number;
  /** With `shared`, every process must arrive at the same times, whenever it started. */
  first(now: number, shared: boolean): number | undefined;
  next(previous: number, now: number): number | undefined;
}

const OPTIONS = ['cron', 'zone', 'fixedRate', 'fixedDelay', 'initialDelay', 'everyProcess'];

/** A `@Scheduled` method cannot run as written. */
export function scheduleError(method: string, location: SourceLocation | undefined, problem: string): VernalError {
  const message = `@Scheduled() on ${method} ${problem}\n\n  ${formatLocation(location)}`;
  return new VernalError('SCHEDULE_INVALID', message.trim());
}

/** Checks the options and resolves their placeholders. Undefined stands for a schedule that is turned off. */
export async function readTrigger(
  options: ScheduledOptions,
  environment: Environment,
  fail: (problem: string) => VernalError,
): Promise<Trigger | undefined> {
  const read = <T>(option: keyof ScheduledOptions, parse: (text: string) => T): T | undefined => {
    if (options[option] === undefined) return undefined;
    let text = String(options[option]);
    try {
      text = environment.resolveRequiredPlaceholders(text).trim();
      return parse(text);
    } catch (error) {
      throw fail(`cannot use ${JSON.stringify(text)} as its ${option}: ${messageOf(error)}`);
    }
  };
  const time = (option: keyof ScheduledOptions, least: number): number | undefined =>
    read(option, (text) => {
      const millis = Duration.of(text).toMillis();
      if (millis < least) throw new RangeError(`the least is ${least} ms.`);
      return millis;
    });

  if (typeof options !== 'object' || options === null) throw fail("needs options, as in { cron: '0 0 * * * *' }.");
  const unknown = Object.keys(options).find((option) => !OPTIONS.includes(option));
  if (unknown) throw fail(`has no option '${unknown}'. It takes ${OPTIONS.join(', ')}.`);
  const kinds = (['cron', 'fixedRate', 'fixedDelay'] as const).filter((kind) => options[kind] !== undefined);
  if (kinds.length > 1) throw fail(`has both ${kinds[0]} and ${kinds[1]}. Give one, or repeat the annotation.`);

  if (options.cron !== undefined) {
    if (options.initialDelay !== undefined) throw fail('has an initialDelay, which does not go with cron.');
    const { parseCron } = await import('./cron.js');
    const zone = read('zone', (name) => (name ? knownZone(name) : undefined));
    return read('cron', (text) => (text === '-' ? undefined : cronTrigger(parseCron(text, zone))));
  }
  if (options.zone !== undefined) throw fail('has a zone, which goes only with cron.');

  const initialDelay = time('initialDelay', 0);
  const rate = time('fixedRate', 1);
  const delay = time('fixedDelay', 0);
  if (rate !== undefined) return rateTrigger(rate, initialDelay ?? 0);
  if (delay === undefined && initialDelay === undefined)
    throw fail('needs cron, fixedRate, fixedDelay or initialDelay.');
  return {
    pause: delay ?? 0,
    initialDelay: initialDelay ?? 0,
    first: (now) => now,
    next: (_, now) => (delay === undefined ? undefined : now + delay),
  };
}

function knownZone(timeZone: string): string {
  return new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone;
}

function cronTrigger(after: (time: number) => number | undefined): Trigger {
  if (after(Date.now()) === undefined) throw new RangeError('no date matches it.');
  return { pause: 0, initialDelay: 0, first: after, next: (previous, now) => after(Math.max(previous, now)) };
}

function rateTrigger(rate: number, initialDelay: number): Trigger {
  return {
    pause: 0,
    initialDelay,
    first: (now, shared) => (shared ? now - (now % rate) : now),
    // After an overrun the latest missed run is made at once, and the others are dropped.
    next: (previous, now) => previous + rate * Math.max(1, Math.floor((now - previous) / rate)),
  };
}
