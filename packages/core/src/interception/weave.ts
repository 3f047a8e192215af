import { types } from 'node:util';
import { VernalError } from '../errors/vernal-error.js';
import { bindIterator } from '../execution/execution-context.js';
import { isPromise } from '../execution/is-promise.js';
import type { MethodModel } from '../reflection/class-model.js';
import type { AdvisedObject, Advisor, MethodInterceptor, MethodInvocation } from './advisor.js';

/** A method and its interceptors, outermost first. */
export interface AdvisedMethod {
  readonly method: MethodModel;
  readonly interceptors: readonly MethodInterceptor[];
}

type Step = (args: readonly unknown[]) => unknown;

const NONE: readonly never[] = [];
const woven = new WeakSet<object>();

/** Each link of a chain is wrapped in one of these, so that it answers as the method itself would. */
const RESULT_KEEPERS: Record<MethodModel['result'], (step: Step) => Step> = {
  value: (step) => step,
  promise: (step) => (args) => {
    try {
      const result = step(args);
      return isPromise(result) ? result : Promise.resolve(result);
    } catch (error) {
      return Promise.reject(error);
    }
  },
  // A generator's body runs in the context of whoever calls `next()`, which would escape what outer advice has set up.
  // Other iterables, such as streams, have an identity and methods of their own, and are handed on as they are.
  'async-iterable': (step) => (args) => {
    const result = step(args);
    return types.isGeneratorObject(result) ? bindIterator(result as unknown as AsyncIterable<unknown>) : result;
  },
};

/** Asks the advisors about each instance method of a class. */
export function planAdvice(object: AdvisedObject, advisors: readonly Advisor[]): readonly AdvisedMethod[] {
  const interested = advisors.filter((advisor) => advisor.appliesTo?.(object) ?? true);
  if (interested.length === 0) return NONE;
  interested.sort((a, b) => (a.order ?? Number.MAX_VALUE) - (b.order ?? Number.MAX_VALUE));
  return object.model.methods.flatMap((method): readonly AdvisedMethod[] => {
    if (method.static) return NONE;
    const interceptors = interested.flatMap((advisor) => advisor.advise(method, object) ?? NONE);
    return interceptors.length > 0 ? [{ method, interceptors }] : NONE;
  });
}

/** Puts each chain on the object itself, as a non-enumerable own property, so that calls on `this` are advised too. */
export function weaveAdvice(target: object, advice: readonly AdvisedMethod[], name: string): void {
  if (advice.length === 0) return;
  const refuse = (reason: string): VernalError =>
    new VernalError('NOT_WEAVABLE', `${name} has advised methods, such as ${advice[0]!.method.name}(), but ${reason}.`);
  if (!Object.isExtensible(target)) throw refuse('it is frozen or sealed');
  if (woven.has(target))
    throw refuse('the same object has been woven already, by another context or under another name');
  woven.add(target);

  for (const { method, interceptors } of advice) {
    const body = (target as Record<string, unknown>)[method.name];
    if (typeof body !== 'function') throw refuse(`it has no method ${method.name}()`);
    const keepResult = RESULT_KEEPERS[method.result];
    const chain = interceptors.reduceRight<Step>(
      (next, interceptor) => keepResult((args) => interceptor.invoke(new Invocation(target, method, args, next))),
      keepResult((args) => Reflect.apply(body, target, args)),
    );
    const advised = (...args: unknown[]): unknown => chain(args);
    Object.defineProperty(target, method.name, {
      value: advised,
      writable: true,
      configurable: true,
      enumerable: false,
    });
  }
}

class Invocation implements MethodInvocation {
  readonly #next: Step;

  constructor(
    readonly target: object,
    readonly method: MethodModel,
    readonly args: readonly unknown[],
    next: Step,
  ) {
    this.#next = next;
  }

  get methodName(): string {
    return this.method.name;
  }

  proceed(args: readonly unknown[] = this.args): unknown {
    return this.#next(args);
  }
}
