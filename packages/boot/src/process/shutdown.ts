import { constants } from 'node:os';
import { Duration } from '@vernal/core';
import type { PreparedApplication } from '../application/prepare-application.js';
import { closeForExitCode } from './exit-code.js';
import { MAX_DELAY } from './start-watch.js';

const SIGNALS = ['SIGTERM', 'SIGINT'] as const;
/** A terminal sends Ctrl+C to the whole process group, and `npm start` passes its own copy on a moment later. */
const ECHO_MILLIS = 1000;

/** The applications of this process that a signal is closing. The last to finish ends the process. */
const closing = new Set<ShutdownHook>();

/** Closes an application on a signal, or when the process has nothing left to do, within a deadline. */
export class ShutdownHook {
  readonly #application: PreparedApplication;
  #started = false;
  #signalledAt: number | undefined;

  constructor(application: PreparedApplication) {
    this.#application = application;
    for (const signal of SIGNALS) process.on(signal, this.#onSignal);
    application.closed.addEventListener('abort', () => this.remove());
  }

  /** Whether a signal is ending the process, so that a start which it cut short is no failure. */
  get signalled(): boolean {
    return this.#signalledAt !== undefined;
  }

  /** Until this is called, a process with nothing to do is a stalled start and not a finished program. */
  markStarted(): void {
    this.#started = true;
    if (!this.#application.closed.aborted) process.once('beforeExit', this.#onIdle);
  }

  /** Leaves the process as it was found, unless a signal is already ending it. */
  remove(): void {
    if (this.signalled) return;
    for (const signal of SIGNALS) process.off(signal, this.#onSignal);
    process.off('beforeExit', this.#onIdle);
  }

  readonly #onSignal = (signal: (typeof SIGNALS)[number]): void => {
    const interrupted = 128 + constants.signals[signal];
    if (this.#signalledAt !== undefined) {
      if (performance.now() - this.#signalledAt > ECHO_MILLIS) process.exit(interrupted);
      return;
    }
    this.#signalledAt = performance.now();
    // A job that is stopped half way must not look as if it had succeeded.
    const code = this.#started ? 0 : interrupted;
    this.#application.logger.info(`Shutting down on ${signal}`);
    closing.add(this);
    void this.#close(async () => (await this.#application.context.close(), code)).then(() => {
      closing.delete(this);
      if (closing.size === 0) exitOnceWritten();
    });
  };

  readonly #onIdle = (): void => {
    const { context } = this.#application;
    void this.#close(() => closeForExitCode(context));
  };

  async #close(close: () => Promise<number>): Promise<void> {
    const { lifecycle, logger } = this.#application;
    const limit = lifecycle.shutdownTimeout ?? Duration.of(3 * lifecycle.timeoutPerShutdownPhase.toMillis());
    const deadline = setTimeout(
      () => {
        logger.error(
          `The shutdown has not finished after ${limit}, and is given up. vernal.lifecycle.shutdown-timeout sets this limit.`,
        );
        process.exit(1);
      },
      Math.min(limit.toMillis(), MAX_DELAY),
    );
    try {
      const code = await close();
      if (code !== 0) process.exitCode = code;
    } catch (error) {
      logger.error('The shutdown failed', { error });
      process.exitCode = 1;
    } finally {
      clearTimeout(deadline);
    }
  }
}

/** Ends the process with its exit code, after what is queued for a pipe has gone out. */
export function exitOnceWritten(): void {
  setTimeout(() => process.exit(), 1000).unref();
  process.stdout.write('', () => process.stderr.write('', () => process.exit()));
}
