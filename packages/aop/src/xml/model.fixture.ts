import { log } from '../context.fixture.js';
import {
  Aspect,
  Before,
  type JoinPoint,
  type MethodInterceptor,
  type MethodInvocation,
  type ProceedingJoinPoint,
} from '../index.js';

export class Shop {
  sell(item: string): number {
    log.push('body');
    if (item === 'air') throw new RangeError('free');
    return item.length;
  }
}

export class Watcher {
  around(call: ProceedingJoinPoint): unknown {
    log.push('around');
    return call.proceed();
  }
  before(call: JoinPoint, item: string): void {
    log.push(`${call.methodName}:${item}`);
  }
  returned(price: number): void {
    log.push(`price:${price}`);
  }
  threw(error: Error): void {
    log.push(`threw:${error.message}`);
  }
  after(): void {
    log.push('after');
  }
}

export class Doubler implements MethodInterceptor {
  invoke(call: MethodInvocation): number {
    return 2 * (call.proceed() as number);
  }
}

export interface Lockable {
  lock(): boolean;
}

export class Padlock implements Lockable {
  lock(): boolean {
    return true;
  }
}

@Aspect()
export class Annotated {
  @Before('within(Shop)') run(): void {
    log.push('annotated');
  }
}
