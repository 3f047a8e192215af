import type { LogDetails, Logger, LogLevel } from '@vernal/core';
import type { Threshold } from './logging-properties.js';
import type { LogWriter } from './pino-writer.js';

export const THRESHOLDS: readonly Threshold[] = ['trace', 'debug', 'info', 'warn', 'error', 'off'];

const ROOT = 'root';
// A program may name loggers after its data, so only so many are remembered.
const MAX_REMEMBERED = 10_000;

/** The loggers of one application, and their levels, which can change while it runs. */
export class LoggingSystem {
  readonly #write: LogWriter;
  /** By lower-case name, since an environment variable cannot spell case. */
  readonly #configured = new Map<string, Threshold>([[ROOT, 'info']]);
  readonly #names = new Map<string, string>([[ROOT, 'ROOT']]);
  #changes = 0;

  constructor(levels: Readonly<Record<string, Threshold>>, write: LogWriter) {
    this.#write = write;
    // They come from the highest precedence down, and two spellings of a name are one logger.
    for (const [name, level] of Object.entries(levels).reverse()) this.setLevel(name, level);
  }

  /** Every logger that has been configured or made. */
  get names(): string[] {
    return [...this.#names.values()];
  }

  getLogger(name: string): Logger {
    this.#remember(name);
    let least = 0;
    let seen = -1;
    const isEnabled = (level: LogLevel): boolean => {
      if (seen !== this.#changes) [seen, least] = [this.#changes, THRESHOLDS.indexOf(this.effectiveLevel(name))];
      return THRESHOLDS.indexOf(level) >= least;
    };
    const at =
      (level: LogLevel) =>
      (message: string, details?: LogDetails): void => {
        if (isEnabled(level)) this.#write(level, name, message, details);
      };
    return {
      trace: at('trace'),
      debug: at('debug'),
      info: at('info'),
      warn: at('warn'),
      error: at('error'),
      isEnabled,
      named: (other) => this.getLogger(other),
    };
  }

  configuredLevel(name: string): Threshold | undefined {
    return this.#configured.get(name.toLowerCase());
  }

  /** The level of the logger, or of its nearest ancestor that has one. */
  effectiveLevel(name: string): Threshold {
    for (let rest = name; rest !== ''; rest = rest.slice(0, Math.max(0, rest.lastIndexOf('.')))) {
      const level = this.configuredLevel(rest);
      if (level) return level;
    }
    return this.#configured.get(ROOT) ?? 'info';
  }

  /** With no level, the logger follows its ancestors again. */
  setLevel(name: string, level: Threshold | undefined): void {
    this.#remember(name);
    if (level) this.#configured.set(name.toLowerCase(), level);
    else this.#configured.delete(name.toLowerCase());
    this.#changes++;
  }

  #remember(name: string): void {
    const key = name.toLowerCase();
    if (key !== ROOT && this.#names.size < MAX_REMEMBERED) this.#names.set(key, name);
  }
}
