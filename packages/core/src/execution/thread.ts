import { isPromise } from './is-promise.js';

/** One unit of work: a request, an `@Async` call, a scheduled run or a `runInThread` task. */
export class Thread {
  #ended = false;
  #callbacks: (() => unknown)[] | undefined;

  get ended(): boolean {
    return this.#ended;
  }

  /** Runs the callback when the thread ends, after those that were added later. */
  onEnd(callback: () => unknown): void {
    (this.#callbacks ??= []).push(callback);
  }

  /** Ends it, once. Every callback runs even if one fails. Returns a promise only if a callback did. */
  end(): void | Promise<void> {
    const errors: unknown[] = [];
    const drain = (): void | Promise<void> => {
      for (let callback = this.#callbacks?.pop(); callback; callback = this.#callbacks?.pop()) {
        try {
          const result = callback();
          if (isPromise(result)) return result.catch((error: unknown) => errors.push(error)).then(drain);
        } catch (error) {
          errors.push(error);
        }
      }
      this.#ended = true;
      if (errors.length > 0) throw errors[0];
    };
    if (this.#callbacks) return drain();
    this.#ended = true;
  }
}
