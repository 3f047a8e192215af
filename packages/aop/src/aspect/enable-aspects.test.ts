import { describe, expect, test } from '@jest/globals';
import {
  Bean,
  type BeanPostProcessor,
  Component,
  Configuration,
  type DisposableBean,
  Lazy,
  type Ordered,
  PostConstruct,
  runInThread,
  Scope,
  typeOf,
} from '@vernal/context';
import { ContextSlot } from '@vernal/core/internal';
import { log, start, warnings } from '../context.fixture.js';
import {
  type Advisor,
  After,
  AfterReturning,
  AfterThrowing,
  Around,
  Aspect,
  Before,
  createAdvisor,
  DeclareParents,
  type JoinPoint,
  Order,
  Pointcut,
  type ProceedingJoinPoint,
  weave,
} from '../index.js';
import { Bank, type Ledger, Overdrawn, Tracer } from './bank.fixture.js';

const taken = (): string => log.splice(0).join(' ');

describe('advice', () => {
  @Aspect()
  class Everything {
    @AfterThrowing('work()') threw(): void {
      log.push('threw');
    }
    @After('work()') after(): void {
      log.push('after');
    }
    @AfterReturning('work()') returned(): void {
      log.push('returned');
    }
    @AfterReturning('work()') again(): void {
      log.push('again');
    }
    @Before('work()') before(): void {
      log.push('before');
    }
    @Around('work()') around(call: ProceedingJoinPoint): unknown {
      log.push('around');
      return call.proceed();
    }
    @Pointcut('within(Bank) && !execution(* balance())') work(): void {}
  }

  test("runs in Spring's order, and a synchronous method stays synchronous", async () => {
    const bank = (await start(Bank, Everything)).getBean(Bank);
    expect(bank.withdraw(1, 'rent')).toBe(9);
    expect(taken()).toBe('around before body returned again after');
    expect(() => bank.withdraw(99, 'rent')).toThrow(Overdrawn);
    expect(taken()).toBe('around before body threw after');
  });

  test('"after" means after a promise settles, or a generator ends', async () => {
    const bank = (await start(Bank, Everything)).getBean(Bank);
    expect(await bank.settle(false)).toBe('settled');
    expect(taken()).toBe('around before body returned again after');
    await expect(bank.settle(true)).rejects.toThrow(Overdrawn);
    expect(taken()).toBe('around before body threw after');

    const failing = bank.history(true);
    await failing.next();
    await expect(failing.next()).rejects.toThrow(Overdrawn);
    expect(taken()).toBe('around before body threw after');
    for await (const balance of bank.history(true)) if (balance) break;
    expect(taken()).toBe('around before body returned again after');
  });

  test('async advice is awaited, and what it throws rejects the call', async () => {
    @Aspect()
    class Slow {
      @Before('execution(* settle(..)) || execution(* history(..))') async before(): Promise<void> {
        await new Promise(setImmediate);
        log.push('before');
      }
      @Around('execution(* history(..))') async around(call: ProceedingJoinPoint): Promise<unknown> {
        return call.proceed();
      }
      @Around('execution(* settle(..)) && args(fail)') guard(call: ProceedingJoinPoint, fail: boolean): unknown {
        if (fail) throw new RangeError('refused');
        return call.proceed();
      }
    }
    const bank = (await start(Bank, Slow)).getBean(Bank);
    await bank.settle(false);
    expect(await bank.history(false).next()).toEqual({ value: 10, done: false });
    expect(taken()).toBe('before body before body');
    await expect(bank.settle(true)).rejects.toThrow('refused');
  });

  test('every step of a generator runs in the context that its advice set up', async () => {
    const tenant = new ContextSlot<string>('tenant');
    class Feed {
      async *items(): AsyncGenerator<string | undefined> {
        yield tenant.get();
        yield tenant.get();
      }
    }
    const items = weave(new Feed(), {
      invoke: (call: ProceedingJoinPoint) => tenant.run('advice', () => call.proceed()),
    }).items();
    const steps = [await items.next(), await tenant.run('consumer', () => items.next())];
    expect(steps.map(({ value }) => value)).toEqual(['advice', 'advice']);
  });

  test('proceed takes new arguments, and may be called again', async () => {
    @Aspect()
    class Twice {
      @Around('execution(* withdraw(..))') split(call: ProceedingJoinPoint): unknown {
        call.proceed([1, 'first']);
        return call.proceed();
      }
    }
    expect((await start(Bank, Twice)).getBean(Bank).withdraw(3, 'second')).toBe(6);
  });

  test("it receives the arguments, the target, the annotation's value, the result and the error", async () => {
    @Aspect()
    class Audit {
      @Pointcut('args(sum, ..) && @annotation(audited)') paying(sum: number, audited: { action: string }): void {}
      @Before('paying(amount, note) && args(.., reason) && target(ledger)')
      before(reason: string, note: { action: string }, ledger: Ledger, amount: number): void {
        log.push(`${note.action} ${amount} of ${ledger.balance()} for ${reason};`);
      }
      @AfterReturning('@annotation(Audited)') returned(
        call: JoinPoint,
        audited: { action: string },
        left: number,
      ): void {
        log.push(`${audited.action} left ${left}`);
      }
      @AfterReturning({ pointcut: 'within(Bank)', returning: 'text' }) onlyText(text: string): void {
        log.push(text);
      }
      @AfterThrowing({ pointcut: 'within(Bank)', throwing: 'error' }) overdrawn(error: Overdrawn): void {
        log.push(`overdrawn ${error.message}`);
      }
      @AfterThrowing('within(Bank)') any(error: Error): void {
        log.push(`error ${error.message}`);
      }
    }
    const bank = (await start(Bank, Audit)).getBean(Bank);
    bank.withdraw(4, 'rent');
    await bank.settle(false);
    expect(taken()).toBe('debit 4 of 10 for rent; body debit left 6 body settled');
    expect(() => bank.withdraw(50, 'car')).toThrow(Overdrawn);
    expect(log.splice(0).slice(2)).toEqual(['overdrawn car', 'error car']);
    expect(() => bank.withdraw(50, 'bug')).toThrow(TypeError);
    expect(log.slice(2)).toEqual(['error bug']);
  });

  test('a result or an error whose type is not a class is tested by its shape', async () => {
    interface Coded {
      code: 'LOCKED';
      cause?: Coded;
    }
    @Component()
    class Store {
      echo(value: unknown): unknown {
        return value;
      }
      fail(error: unknown): void {
        throw error;
      }
    }
    @Aspect()
    class Watch {
      @AfterReturning('within(Store)') saved(entity: { id: number }): void {
        log.push(`id ${entity.id}`);
      }
      @AfterThrowing('within(Store)') failed(error: Coded): void {
        log.push(error.code);
      }
    }
    const store = (await start(Store, Watch)).getBean(Store);
    for (const value of [{ id: 1 }, Object.assign(new Bank(), { id: 2 }), { id: '3' }, {}, null, 4]) store.echo(value);
    const locked: Coded = Object.assign(new Error(), { code: 'LOCKED' as const });
    locked.cause = locked;
    for (const error of [locked, new Error()]) expect(() => store.fail(error)).toThrow();
    expect(log).toEqual(['id 1', 'id 2', 'LOCKED']);
  });

  test('@Order, Ordered and Advisor beans nest with the lowest outermost', async () => {
    @Aspect()
    class Last {
      @Before('execution(* balance())') run(): void {
        log.push('last');
      }
    }
    @Aspect()
    @Order(3)
    class Third {
      @Before('execution(* balance())') run(): void {
        log.push('3');
      }
    }
    @Aspect()
    class First implements Ordered {
      readonly place = 1;
      getOrder(): number {
        return this.place;
      }
      @Before('execution(* balance())') run(): void {
        log.push('1');
      }
    }
    @Configuration()
    class Advisors {
      @Bean() second(): Advisor {
        return createAdvisor(
          'execution(* balance())',
          { invoke: (call) => (log.push('2'), call.proceed()) },
          { order: 2 },
        );
      }
    }
    (await start(Bank, Last, Third, Advisors, First)).getBean(Bank).balance();
    expect(taken()).toBe('1 2 3 last');
  });
});

describe('what is woven', () => {
  test('#private fields, identity and calls on this work, also through scoped and lazy proxies', async () => {
    @Component()
    @Scope('thread')
    class Branch extends Bank {}
    @Component()
    class Office {
      constructor(
        readonly branch: Branch,
        @Lazy() readonly bank: Bank,
      ) {}
    }
    const context = await start(Bank, Branch, Office, Tracer);
    const { branch, bank } = context.getBean(Office);
    expect(Object.getPrototypeOf(context.getBean('bank'))).toBe(Bank.prototype);
    expect(Object.keys(context.getBean('bank'))).toEqual([]);
    expect([bank.withdraw(1, ''), bank.doubled]).toEqual([9, 18]);
    expect(taken()).toBe('withdraw body balance');
    expect(runInThread(() => [branch.withdraw(2, ''), branch.doubled])).toEqual([8, 16]);
    expect(taken()).toBe('withdraw body balance');
  });

  test('prototypes, and what @Bean methods return under an interface, are advised', async () => {
    class Unlabelled {
      balance(): number {
        return 1;
      }
      other(): void {}
    }
    @Component()
    @Scope('prototype')
    class Wallet extends Bank {}
    @Configuration()
    class Ledgers {
      @Bean() instance(): Ledger {
        return new Unlabelled();
      }
      @Bean() literal(): Ledger {
        return { balance: () => 2 };
      }
    }
    @Aspect()
    class Negate {
      @Around('execution(* Ledger.*(..))') run(call: ProceedingJoinPoint): number {
        return -(call.proceed() as number);
      }
    }
    const context = await start(Wallet, Ledgers, Negate);
    const balances = ['wallet', 'wallet', 'instance', 'literal'].map((name) => context.getBean<Ledger>(name).balance());
    expect(balances).toEqual([-10, -10, -1, -2]);
    expect(context.getBean<Unlabelled>('instance').other()).toBeUndefined();
    expect(warnings).toEqual([]);
  });

  test('lifecycle callbacks, private methods, aspects and post-processors are never selected', async () => {
    class Engine implements DisposableBean {
      @PostConstruct() warm(): void {
        this.hum();
      }
      private hum(): void {}
      ignite(): void {}
      close(): void {}
      destroy(): void {}
      rev(): void {}
    }
    @Component()
    class Processor implements BeanPostProcessor {
      postProcessAfterInitialization(): void {}
    }
    @Configuration()
    class Garage {
      @Bean({ initMethod: 'ignite' }) engine(): Engine {
        return new Engine();
      }
    }
    const context = await start(Garage, Processor, Tracer);
    context.getBean(Engine).rev();
    await context.close();
    expect(log.filter((name) => name !== 'engine')).toEqual(['rev']);
  });

  test('an introduction can be injected as its interface, and each bean has its own state', async () => {
    interface Counted {
      tick(): number;
    }
    class Counter implements Counted {
      #count = 0;
      tick(): number {
        return ++this.#count;
      }
    }
    @Aspect()
    class Counting {
      @DeclareParents({ value: 'Ledger+', defaultImpl: Counter }) static mixin: Counted;
      @Before('execution(* balance()) && this(counted)') count(counted: Counted): void {
        counted.tick();
      }
    }
    @Component()
    class Savings extends Bank {}
    @Component()
    class Report {
      constructor(readonly all: Counted[]) {}
    }
    const context = await start(Report, Bank, Savings, Counting);
    context.getBean(Savings).balance();
    expect(context.getBean(Report).all.map((each) => each.tick())).toEqual([1, 2]);
    expect(context.getBeansOfType(typeOf<Counted>()).get('savings')).toBe(context.getBean(Savings));
  });

  test('with no container, weave() takes aspects, advisors and interceptors, once', () => {
    const bank = weave(new Bank(), new Tracer(), createAdvisor('execution(number balance())', { invoke: () => 0 }));
    expect([bank.balance(), taken()]).toEqual([0, 'balance']);
    expect(() => weave(bank, new Tracer())).toThrow('woven already');
    expect(() => weave(Object.freeze(new Bank()), new Tracer())).toThrow('frozen');
    expect(() => weave(new Bank(), Tracer)).toThrow('not an Advisor');
    const literal = weave(
      { greet: (name: string) => `Hi ${name}` },
      { invoke: (call: ProceedingJoinPoint) => call.proceed(['Ada']) },
    );
    expect([literal.greet('Bo'), Object.keys(literal)]).toEqual(['Hi Ada', ['greet']]);
  });
});
