import { Cron } from 'croner';

const MACROS = new Map([
  ['@yearly', '0 0 0 1 1 *'],
  ['@annually', '0 0 0 1 1 *'],
  ['@monthly', '0 0 0 1 * *'],
  ['@weekly', '0 0 0 * * 0'],
  ['@daily', '0 0 0 * * *'],
  ['@midnight', '0 0 0 * * *'],
  ['@hourly', '0 0 * * * *'],
]);
const DAYS_BEFORE_LAST = /^L-([1-9]|1\d|2[0-7])$/i;
const DAY = 86_400_000;

/** Reads Spring's cron syntax. The result gives the first match after a time, or undefined if there is none. */
export function parseCron(expression: string, zone: string | undefined): (after: number) => number | undefined {
  const fields = (MACROS.get(expression.toLowerCase()) ?? expression).split(/\s+/);
  if (fields.length !== 6) {
    throw new RangeError(
      `it has ${fields.length} fields and needs six: second, minute, hour, day of the month, month and day of the week`,
    );
  }
  const [second, minute, hour, day, month, weekday] = fields as [string, string, string, string, string, string];
  const cronOf = (days: string, weekdays: string, dayOffset = 0): Cron =>
    new Cron([second, minute, hour, days, month, weekdays].join(' '), {
      timezone: zone,
      mode: '6-part',
      domAndDow: true,
      sloppyRanges: true,
      dayOffset,
    });
  // Spring's week starts on Monday, which shows in where a step begins, and a range may start from Sunday as 7.
  const weekdays =
    weekday === '?' ? '*' : weekday.replace(/(?<=^|,)\*\//g, '1-7/').replace(/(?<=^|,)7-(?=[1-6])/g, '0-');
  const offset = DAYS_BEFORE_LAST.exec(day)?.[1];
  if (offset === undefined) return nextOf(cronOf(day === '?' ? '*' : day, weekdays));

  // The library shifts a match by days, but would test the day of the week before the shift.
  const shifted = nextOf(cronOf('L', '*', -Number(offset)));
  const onWeekday = cronOf('*', weekdays);
  return (after) => {
    let time = shifted(after);
    while (time !== undefined && !onWeekday.match(new Date(time))) {
      time = time - after > 40 * 366 * DAY ? undefined : shifted(time + DAY);
    }
    return time;
  };
}

function nextOf(cron: Cron): (after: number) => number | undefined {
  return (after) => cron.nextRun(new Date(after))?.getTime();
}
