// A timer counts elapsed time and overflows after 24 days. Waking each minute follows the clock when it is set or the
// machine has been suspended.
const LONGEST_SLEEP = 60_000;

/** Resolves when the clock reaches the time, or as soon as the signal aborts. It always yields to the event loop. */
export function sleepUntil(time: number, signal: AbortSignal): Promise<void> {
  if (signal.aborted) return Promise.resolve();
  return new Promise((resolve) => {
    let timer: NodeJS.Timeout;
    const wake = (): void => {
      clearTimeout(timer);
      signal.removeEventListener('abort', wake);
      resolve();
    };
    const doze = (): void => {
      const remaining = Math.max(0, Math.min(time - Date.now(), LONGEST_SLEEP));
      timer = setTimeout(() => (Date.now() >= time ? wake() : doze()), remaining);
    };
    signal.addEventListener('abort', wake);
    doze();
  });
}
