import { afterEach, expect, jest, test } from '@jest/globals';
import { Component } from '@vernal/context';
import { faultsOf, start } from '../context.fixture.js';
import { Retryable, type RetryableOptions } from '../index.js';

class Busy extends Error {}
class Fatal extends Busy {}

afterEach(() => void jest.useRealTimers());

/** The waits between the attempts of a call that throws these errors in turn, and how it ended. */
async function attempts(options: RetryableOptions, errors: unknown[]): Promise<{ waits: number[]; outcome: unknown }> {
  const times: number[] = [];
  @Component()
  class Client {
    @Retryable(options) async call(): Promise<string> {
      if (times.push(Date.now()) <= errors.length) throw errors[times.length - 1];
      return 'done';
    }
  }
  const client = (await start(Client)).getBean(Client);
  jest.useFakeTimers();
  const outcome = client.call().catch((error: unknown) => error);
  await jest.runAllTimersAsync();
  jest.useRealTimers();
  return { waits: times.slice(1).map((time, index) => time - times[index]!), outcome: await outcome };
}

const busy = (count: number): Error[] => Array.from({ length: count }, (_, index) => new Busy(`${index}`));

test('by default it retries three times, a second apart, and then gives the last error', async () => {
  expect(await attempts({}, busy(2))).toEqual({ waits: [1000, 1000], outcome: 'done' });
  expect(await attempts({}, busy(9))).toEqual({ waits: [1000, 1000, 1000], outcome: new Busy('3') });
});

test('waits grow up to the limit, and jitter spreads them', async () => {
  const backoff = { maxRetries: 5, delay: '100ms', multiplier: 2, maxDelay: '500ms' };
  expect((await attempts(backoff, busy(5))).waits).toEqual([100, 200, 400, 500, 500]);
  const { waits } = await attempts({ maxRetries: 40, delay: 100, jitter: 50 }, busy(40));
  expect(waits.filter((wait) => wait < 100 || wait > 150)).toEqual([]);
  expect(new Set(waits).size).toBeGreaterThan(1);
});

test('only the chosen errors are retried, found among causes too', async () => {
  const options = {
    includes: [Busy],
    excludes: [Fatal],
    predicate: (error: unknown) => (error as Error).message !== 'never',
  };
  const retried = async (error: unknown): Promise<boolean> => (await attempts(options, [error])).outcome === 'done';
  const results = [];
  for (const error of [
    new Busy(),
    new Error('', { cause: new Busy() }),
    new Fatal(),
    new TypeError(),
    new Busy('never'),
    null,
  ])
    results.push(await retried(error));
  expect(results).toEqual([true, true, false, false, false, false]);
});

test('closing the context ends the wait', async () => {
  @Component()
  class Client {
    @Retryable({ delay: '1h' }) async call(): Promise<void> {
      throw new Busy();
    }
  }
  const context = await start(Client);
  const outcome = context
    .getBean(Client)
    .call()
    .catch((error: unknown) => error);
  await new Promise(setImmediate);
  await context.close();
  expect(await outcome).toBeInstanceOf(Busy);
});

test('a synchronous method or a senseless option stops the start', async () => {
  @Component()
  class A {
    @Retryable() call(): void {}
  }
  @Component()
  class B {
    @Retryable({ delay: 'soon' }) async call(): Promise<void> {}
  }
  @Component()
  class C {
    @Retryable({ maxRetries: -1 }) async call(): Promise<void> {}
  }
  @Component()
  class D {
    @Retryable({ multiplier: 0.5 }) async call(): Promise<void> {}
  }
  const expected = ['returns a promise', 'The delay of', 'The maxRetries of', 'The multiplier of'];
  expect(await faultsOf(start(A, B, C, D))).toEqual(expected.map((text) => expect.stringContaining(text)));
});
