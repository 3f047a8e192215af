import { inspect } from 'node:util';
import { keepAsOneEntry } from '@vernal/core/internal';

const COLOURS: Readonly<Record<string, number>> = { trace: 90, debug: 36, info: 32, warn: 33, error: 31 };

interface LoggedError {
  readonly stack?: string;
  readonly cause?: LoggedError;
}

interface Line {
  readonly time: string;
  readonly level: string;
  readonly logger: string;
  readonly msg: string;
  readonly requestId?: string;
  readonly error?: LoggedError;
  readonly [detail: string]: unknown;
}

/** Turns one of pino's lines into text for a person. */
export function formatAsText(json: string, colour: boolean): string {
  const { time, level, logger, msg, requestId, pid, hostname, ...details } = JSON.parse(json) as Line;
  const paint = (code: number | undefined, text: string): string => (colour ? `\x1b[${code}m${text}\x1b[0m` : text);
  const stacks: string[] = [];
  for (let error = details.error; typeof error?.stack === 'string'; error = error.cause) stacks.push(error.stack);
  const facts = Object.entries(details)
    .filter(([key]) => key !== 'error' || stacks.length === 0)
    .map(([key, value]) => ` ${key}=${inspect(value, { depth: 4, breakLength: Infinity })}`);
  const body = msg + facts.join('') + (stacks.length > 0 ? `\n${stacks.join('\nCaused by: ')}` : '');
  const date = new Date(time);
  const clock = `${date.toTimeString().slice(0, 8)}.${String(date.getMilliseconds()).padStart(3, '0')}`;
  const name = requestId === undefined ? logger : `${logger} [${requestId}]`;
  const head = [
    paint(90, clock),
    paint(COLOURS[level], level.toUpperCase().padEnd(5)),
    paint(36, keepAsOneEntry(name)),
  ];
  return `${head.join(' ')}: ${keepAsOneEntry(body)}\n`;
}
