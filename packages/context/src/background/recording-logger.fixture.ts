import type { LogDetails, Logger } from '../index.js';

/** Keeps warnings and errors, each as its message followed by that of its `error`. */
export function recordingLogger(lines: string[]): Logger {
  const record = (message: string, details?: LogDetails): void =>
    void lines.push(`${message} ${String(details?.error ?? '')}`.trim());
  const ignore = (): void => undefined;
  const logger: Logger = {
    trace: ignore,
    debug: ignore,
    info: ignore,
    warn: record,
    error: record,
    isEnabled: () => true,
    named: () => logger,
  };
  return logger;
}
