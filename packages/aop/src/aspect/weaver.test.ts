import { describe, expect, test } from '@jest/globals';
import { AnnotationConfigApplicationContext, Component } from '@vernal/context';
import { faultsOf, start, warnings } from '../context.fixture.js';
import {
  AfterReturning,
  Around,
  Aspect,
  Before,
  EnableAspects,
  EnableCaching,
  Pointcut,
  type ProceedingJoinPoint,
} from '../index.js';
import { Audited, Bank, Tracer } from './bank.fixture.js';

describe('the start', () => {
  test('stops on every piece of advice that cannot work', async () => {
    @Aspect()
    class Broken {
      @Around('within(Bank)') noJoinPoint(): void {}
      @Before('execution(* find(..)') malformed(): void {}
      @Before('within(Bank)') unbound(amount: number): void {}
      @Before('within(Bank)') proceeds(call: ProceedingJoinPoint): void {}
      @Before('args(amount) || within(Bank)') ambiguous(amount: number): void {}
      @Before('Elsewhere.work()') dangling(): void {}
      @AfterReturning({ pointcut: 'within(Bank)', returning: 'value' }) misnamed(result: unknown): void {}
    }
    @Aspect()
    class Circular {
      @Pointcut('b()') a(): void {}
      @Pointcut('a()') b(): void {}
    }
    @Aspect()
    class Eager {
      @Around('execution(* balance())') async run(call: ProceedingJoinPoint): Promise<unknown> {
        return call.proceed();
      }
    }
    @Component()
    class Unmarked {
      @Before('within(Bank)') run(): void {}
    }
    const expected = [
      /Eager.run\(\) at .*:\d+ is async, but it matches the synchronous Bank.balance\(\)/,
      /Mark Unmarked with @Aspect\(\)/,
      /must take a ProceedingJoinPoint/,
      /Broken.malformed\(\) .* column 21/,
      /Nothing gives a value to the parameter 'amount'/,
      /only for around advice/,
      /cannot be bound under '\|\|'/,
      /no designator or @Pointcut Elsewhere.work/,
      /has no parameter 'value'/,
      /refers back to itself/,
    ];
    expect(await faultsOf(start(Bank, Broken, Circular, Eager, Unmarked))).toEqual(
      expected.map((text) => expect.stringMatching(text)),
    );
  });

  test('stops on a matched annotation where nothing can be woven', async () => {
    @Aspect()
    class Audit {
      @Before('@annotation(Audited)') run(): void {}
    }
    @Component()
    class Hidden {
      @Audited() private run(): void {}
    }
    @Component()
    class Shared {
      @Audited() static run(): void {}
    }
    @Component()
    class Arrow {
      @Audited() run = (): void => {};
    }
    const expected = ['only public methods', 'a static method', 'this is a property'];
    expect(await faultsOf(start(Audit, Hidden, Shared, Arrow))).toEqual(
      expected.map((text) => expect.stringContaining(text)),
    );
  });

  test('stops on a parameter whose type nothing could match', async () => {
    @Aspect()
    class Vague {
      @Before('args(entity)') before(entity: { id: number }): void {}
      @AfterReturning('within(Bank)') after(result: `id-${number}`): void {}
    }
    expect(await faultsOf(start(Bank, Vague))).toEqual([
      expect.stringContaining("by its type's name"),
      expect.stringContaining('cannot be tested'),
    ]);
  });

  test('stops on an aspect when aspects are off', async () => {
    expect((await faultsOf(new AnnotationConfigApplicationContext(Tracer).refresh())).join()).toContain(
      '@EnableAspects()',
    );
  });

  test('warns once of a pointcut that matches nothing, and check() does too', async () => {
    @Aspect()
    class Idle {
      @Before('within(Nothing)') run(): void {}
    }
    await start(Bank, Idle);
    expect(warnings).toEqual([expect.stringMatching(/Idle.run\(\) .* matches no method: within\(Nothing\)/)]);
    @EnableAspects()
    @EnableCaching()
    class Config {}
    expect(await new AnnotationConfigApplicationContext(Config, Bank, Idle).check()).toHaveLength(1);
  });

  test("warns where Spring's reading of bean() selects more than the pointcut says", async () => {
    @Aspect()
    class Either {
      @Before('bean(other) || execution(* settle(..))') run(): void {}
    }
    await start(Bank, Either);
    expect(warnings).toEqual([expect.stringContaining('also selects Bank.history()')]);
  });
});
