// One set of closures serves both modes. A closure returns its value, or a `Pending` if it had to wait, so an
// asynchronous evaluation that meets no promise costs no more than a synchronous one.

/** A value that is still awaited. It is boxed, so that a bean with a `then` method is not taken for a promise. */
export class Pending {
  constructor(readonly boxed: Promise<readonly [unknown]>) {}
}

/** Passes the value to `next`, now or once it has arrived. */
export function after<T>(value: unknown, next: (value: T) => unknown): unknown {
  if (!(value instanceof Pending)) return next(value as T);
  return new Pending(value.boxed.then(([arrived]) => box(next(arrived as T))));
}

/** Reduces the items one after another, waiting wherever a step does. */
export function fold<T, A>(items: readonly T[], initial: unknown, step: (sum: A, item: T) => unknown): unknown {
  let sum = initial;
  let index = 0;
  while (index < items.length && !(sum instanceof Pending)) sum = step(sum as A, items[index++]!);
  if (index === items.length) return sum;
  const finish = async (): Promise<readonly [unknown]> => {
    for (;;) {
      if (sum instanceof Pending) [sum] = await sum.boxed;
      if (index === items.length) return [sum];
      sum = step(sum as A, items[index++]!);
    }
  };
  return new Pending(finish());
}

/** Maps the items one after another, waiting wherever `evaluate` does. */
export function collect<T>(items: readonly T[], evaluate: (item: T) => unknown): unknown {
  return fold(items, [], (results: unknown[], item) =>
    after(evaluate(item), (result) => {
      results.push(result);
      return results;
    }),
  );
}

function box(value: unknown): readonly [unknown] | Promise<readonly [unknown]> {
  return value instanceof Pending ? value.boxed : [value];
}
