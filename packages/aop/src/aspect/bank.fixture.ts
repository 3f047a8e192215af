import { Component } from '@vernal/context';
import { log } from '../context.fixture.js';
import { Aspect, Before, createAnnotation, type JoinPoint } from '../index.js';

export const Audited = createAnnotation<{ action: string }>('Audited');

export class Overdrawn extends Error {}

export interface Ledger {
  balance(): number;
}

@Component()
export class Bank implements Ledger {
  #balance = 10;

  get doubled(): number {
    return this.#balance * 2;
  }

  balance(): number {
    return this.#balance;
  }

  @Audited({ action: 'debit' })
  withdraw(amount: number, reason: string): number {
    log.push('body');
    if (amount > this.balance()) throw reason === 'bug' ? new TypeError(reason) : new Overdrawn(reason);
    return (this.#balance -= amount);
  }

  async settle(fail: boolean): Promise<string> {
    await new Promise(setImmediate);
    log.push('body');
    if (fail) throw new Overdrawn();
    return 'settled';
  }

  async *history(fail: boolean): AsyncGenerator<number> {
    log.push('body');
    yield this.#balance;
    if (fail) throw new Overdrawn();
  }
}

@Aspect()
export class Tracer {
  @Before('execution(* *(..))') trace(call: JoinPoint): void {
    log.push(call.methodName);
  }
}
