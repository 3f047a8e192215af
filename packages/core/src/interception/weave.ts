import { types } from 'node:util';
import { VernalError } from '../errors/vernal-error.js';
import { bindIterator } from '../execution/execution-context.js';
import { isPromise } from '../execution/is-promise.js';
import type { MethodModel } from '../reflection/class-model.js';
import type { AdvisedObject, Advisor, MethodInterceptor, MethodInvocation } from './advisor.js';

interface Link {
  readonly order: NonNullable<Advisor['order']>;
  readonly interceptor: MethodInterceptor;
}

/** A method and its interceptors, in the order of their advisors. */
export interface AdvisedMethod {
  readonly method: MethodModel;
  readonly links: readonly Link[];
}

type Body = (...args: unknown[]) => unknown;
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
  const advice: AdvisedMethod[] = [];
  for (const method of object.model.methods) {
    if (method.static) continue;
    const links: Link[] = [];
    for (const advisor of interested) {
      const interceptor = advisor.advise(method, object);
      if (interceptor) links.push({ order: advisor.order ?? Number.MAX_VALUE, interceptor });
    }
    if (links.length > 0) advice.push({ method, links });
  }
  return advice;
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

  for (const { method, links } of advice) {
    const body = (target as Record<string, unknown>)[method.name];
    if (typeof body !== 'function') throw refuse(`it has no method ${method.name}()`);
    // A method that is an own property already, as in an object literal, stays as enumerable as it was.
    Object.defineProperty(target, method.name, {
      value: advise(target, method, body as Body, links),
      writable: true,
      configurable: true,
    });
  }
}

function advise(target: object, method: MethodModel, body: Body, links: readonly Link[]): unknown {
  if (links.length === 1 || links.every(({ order }) => typeof order === 'number')) {
    const chain = compose(target, method, body, links);
    return (...args: unknown[]): unknown => chain(args);
  }
  let late: Step | undefined;
  return (...args: unknown[]): unknown => (late ??= compose(target, method, body, links))(args);
}

function compose(target: object, method: MethodModel, body: Body, links: readonly Link[]): Step {
  const keepResult = RESULT_KEEPERS[method.result];
  const last = callBody(body.bind(target), method.described ? method.parameters.length : body.length);
  const rank = ({ order }: Link): number => (typeof order === 'number' ? order : order());
  return (links.length > 1 ? links.toSorted((a, b) => rank(a) - rank(b)) : links).reduceRight<Step>(
    (next, { interceptor }) => keepResult((args) => interceptor.invoke(new Invocation(target, method, args, next))),
    types.isAsyncFunction(body) && method.result === 'promise' ? last : keepResult(last),
  );
}

/**
 * V8 can inline a short chain and allocate nothing for it, but not through `call`, `apply`, a spread or a switch on the
 * count of arguments. So the usual count gets a direct call.
 */
function callBody(body: Body, usualCount: number): Step {
  switch (usualCount) {
    case 0:
      return (args) => (args.length === 0 ? body() : body(...args));
    case 1:
      return (args) => (args.length === 1 ? body(args[0]) : body(...args));
    case 2:
      return (args) => (args.length === 2 ? body(args[0], args[1]) : body(...args));
    case 3:
      return (args) => (args.length === 3 ? body(args[0], args[1], args[2]) : body(...args));
    default:
      return (args) => body(...args);
  }
}

class Invocation implements MethodInvocation {
  // Declared and not defined, so that each is written once on every call, not twice.
  declare readonly target: object;
  declare readonly method: MethodModel;
  declare readonly args: readonly unknown[];
  declare private readonly next: Step;

  constructor(target: object, method: MethodModel, args: readonly unknown[], next: Step) {
    this.target = target;
    this.method = method;
    this.args = args;
    this.next = next;
  }

  get methodName(): string {
    return this.method.name;
  }

  proceed(args: readonly unknown[] = this.args): unknown {
    return this.next(args);
  }
}
