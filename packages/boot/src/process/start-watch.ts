import { type Duration, type Logger, VernalError } from '@vernal/core';

const REMINDER_MILLIS = 30_000;
/** The longest delay that a timer can have. A longer one would fire at once. */
export const MAX_DELAY = 2 ** 31 - 1;

/** A start can never finish, or has taken longer than it may. */
export class StartStalledError extends VernalError {
  constructor(message: string) {
    super('START_STALLED', message);
  }
}

export interface Watch {
  /** What is being waited for, as it reads in a sentence. */
  waitingFor(): string;
  readonly limit?: { readonly timeout: Duration; readonly logger: Logger };
}

/**
 * Awaits a part of the start. Node ends a process that has nothing left to do even if promises are pending, so without
 * this a bean that never settles would end it silently, or hang it for as long as some socket is open.
 */
export async function watchStart<T>(work: Promise<T>, { waitingFor, limit }: Watch): Promise<T> {
  let fail!: (message: string) => void;
  const stalled = new Promise<never>((_, reject) => (fail = (message) => reject(new StartStalledError(message))));
  const onIdle = (): void =>
    fail(
      `The start can never finish. It waits for ${waitingFor()}, and nothing is left running that could end the wait.\n\n` +
        'Look there for a promise that is never resolved or rejected.',
    );
  const timers: NodeJS.Timeout[] = [];
  if (limit) {
    const { timeout, logger } = limit;
    timers.push(
      setInterval(() => logger.warn(`The start is still waiting for ${waitingFor()}`), REMINDER_MILLIS).unref(),
    );
    const giveUp = (): void =>
      fail(
        `After ${timeout} the start is still waiting for ${waitingFor()}.\n\nFind what holds it up, or raise vernal.main.startup-timeout.`,
      );
    if (timeout.toMillis() > 0) timers.push(setTimeout(giveUp, Math.min(timeout.toMillis(), MAX_DELAY)).unref());
  }
  process.once('beforeExit', onIdle);
  try {
    return await Promise.race([work, stalled]);
  } finally {
    process.off('beforeExit', onIdle);
    timers.forEach(clearTimeout);
  }
}
