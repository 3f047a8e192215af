/** A promise that knows whether anyone has asked for its outcome. `await` calls `then` on a subclass. */
class WatchedPromise<T> extends Promise<T> {
  static override readonly [Symbol.species] = Promise;

  watched = false;

  override then<A = T, B = never>(
    onFulfilled?: ((value: T) => A | PromiseLike<A>) | null,
    onRejected?: ((reason: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.watched = true;
    return super.then(onFulfilled, onRejected);
  }
}

/** The same outcome, except that a failure which nobody is waiting for is reported and does not end the process. */
export function reportingUnwatched<T>(outcome: Promise<T>, report: (error: unknown) => void): Promise<T> {
  const promise = new WatchedPromise<T>((resolve, reject) => void outcome.then(resolve, reject));
  Promise.prototype.then.call(promise, undefined, (error: unknown) => {
    if (!promise.watched) report(error);
  });
  return promise;
}
