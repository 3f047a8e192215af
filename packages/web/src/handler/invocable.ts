import type { ConfigurableBeanFactory, MethodModel } from '@vernal/core';
import { formatLocation, isPromise } from '@vernal/core/internal';
import type { Argument, ArgumentContext } from '../arguments/argument-context.js';
import { describeParameter } from '../arguments/describe-parameter.js';
import { contextTypeOf } from '../arguments/known-types.js';
import { prepareArgument } from '../arguments/prepare-argument.js';
import type { Exchange } from '../exchange/exchange.js';
import { type ClassBean, mappingError } from '../mapping/find-handler-methods.js';

type Target = Record<string, (...args: unknown[]) => unknown>;

/** A bean, and the factory that has it. */
export interface OwnedBean extends ClassBean {
  readonly factory: ConfigurableBeanFactory;
}

export type MethodContext = Omit<ArgumentContext, 'place' | 'tolerant' | 'hasBodyParameter'>;

/** A method of a controller or an advice, with a prepared function for each argument. */
export class Invocable {
  readonly #bean: OwnedBean;
  readonly #name: string;
  readonly #arguments: readonly Argument[];
  #singleton: Target | undefined;

  private constructor(bean: OwnedBean, method: MethodModel, prepared: readonly Argument[]) {
    this.#bean = bean;
    this.#name = method.name;
    this.#arguments = prepared;
  }

  /** `given` supplies the arguments that are special to the kind of method, by position. */
  static async prepare(
    bean: OwnedBean,
    method: MethodModel,
    context: MethodContext,
    given: ReadonlyMap<number, Argument> = new Map(),
  ): Promise<Invocable> {
    const refuse = (problem: string): Error => mappingError(bean.model, method, problem);
    if (method.static) throw refuse('A method that serves requests cannot be static.');
    const parameters = method.parameters.map(describeParameter);
    const isResult = (index: number): boolean =>
      parameters[index]?.source === 'context' && contextTypeOf(parameters[index].parameter.type) === 'BindingResult';
    const bodies = parameters.filter(({ source }) => source === 'body').length;
    if (bodies > 1) throw refuse('Only one parameter can take the body.');

    const prepared: Argument[] = [];
    for (const [index, described] of parameters.entries()) {
      const { parameter, source } = described;
      if (isResult(index) && /^(context|custom|session|attribute)$/.test(parameters[index - 1]?.source ?? 'context')) {
        throw refuse('A BindingResult must come straight after the parameter that it reports on.');
      }
      if (!method.described && described.name === parameter.name && /^(path|query|header|cookie|part)$/.test(source)) {
        throw refuse("Without Vernal's compile step a parameter has no name. Give it one, as in @RequestParam('id').");
      }
      const place = `${bean.model.name}.${method.name}(${parameter.name}) at ${formatLocation(method.location) || 'an unknown place'}`;
      const own = { ...context, place, tolerant: isResult(index + 1), hasBodyParameter: bodies > 0 };
      prepared.push(given.get(index) ?? (await prepareArgument(described, own)));
    }
    return new Invocable(bean, method, prepared);
  }

  /** What the method returns. It is a promise only if the method or one of its arguments had to wait. */
  invoke(exchange: Exchange, args: unknown[] = []): unknown {
    const prepared = this.#arguments;
    while (args.length < prepared.length) {
      const value = prepared[args.length]!(exchange);
      if (isPromise(value)) return value.then((settled) => this.invoke(exchange, [...args, settled]));
      args.push(value);
    }
    if (this.#singleton) return this.#singleton[this.#name]!(...args);

    const { factory, name, scope } = this.#bean;
    const call = (target: Target): unknown => {
      if (scope === 'singleton') this.#singleton = target;
      return target[this.#name]!(...args);
    };
    let target: Target;
    try {
      target = factory.getBean<Target>(name);
    } catch (error) {
      if ((error as { code?: unknown }).code === 'BEAN_IS_ASYNC') return factory.getBeanAsync<Target>(name).then(call);
      throw error;
    }
    return call(target);
  }
}
