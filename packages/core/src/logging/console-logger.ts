import { inspect } from 'node:util';
import type { LogDetails, Logger, LogLevel } from './logger.js';

/** The logger of a program without Boot. It writes to the console, from `info` up. */
export function consoleLogger(name = 'vernal'): Logger {
  const write =
    (level: 'info' | 'warn' | 'error') =>
    (message: string, details?: LogDetails): void => {
      const facts = details ? ` ${inspect(details, { depth: 4, breakLength: Infinity })}` : '';
      console[level]('%s', `${level.toUpperCase()} ${name}: ${keepAsOneEntry(message + facts)}`);
    };
  return {
    trace: () => {},
    debug: () => {},
    info: write('info'),
    warn: write('warn'),
    error: write('error'),
    isEnabled: (level: LogLevel) => level !== 'trace' && level !== 'debug',
    named: consoleLogger,
  };
}

/** Indents further lines and escapes control characters, so that no text can pass for another entry. */
export function keepAsOneEntry(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) =>
    character === '\n' ? '\n    ' : `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}
