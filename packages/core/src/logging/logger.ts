import { coreToken } from '../types/type-key.js';

/** How severe a log line is. */
export type LogLevel = 'trace' | 'debug' | 'info' | 'warn' | 'error';

/** Facts to log beside a message. A caught error goes under `error`. */
export type LogDetails = Readonly<Record<string, unknown>>;

/** Writes log lines. An injected `Logger` is named after the class that receives it. */
export interface Logger {
  trace(message: string, details?: LogDetails): void;
  debug(message: string, details?: LogDetails): void;
  info(message: string, details?: LogDetails): void;
  warn(message: string, details?: LogDetails): void;
  error(message: string, details?: LogDetails): void;
  isEnabled(level: LogLevel): boolean;
  /** A logger with this name and the same destination. Levels are set by name, as in `vernal.web`. */
  named(name: string): Logger;
}

/** The token of {@link Logger}. */
export const Logger = coreToken<Logger>('Logger');
