import { createHash } from 'node:crypto';
import { type MethodInvocation, type MethodModel, VernalError } from '@vernal/core';
import { type Codec, messageOf } from '@vernal/core/internal';
import { type EvaluationContext, type Expression, parseExpression } from '@vernal/expression';
import { AopConfigError } from '../advice-error.js';
import type { CacheableOptions, CacheEvictOptions } from './annotations.js';
import type { CoordinatedCache } from './coordinated-cache.js';

/** What the operations of one context share. */
export interface CacheEnvironment {
  readonly codec: Codec;
  cache(name: string, managerName: string | undefined): CoordinatedCache;
  hasBean(name: string): boolean;
  getBean(name: string): unknown;
}

type Options = CacheableOptions & CacheEvictOptions;

const ROOT_PROPERTIES = ['methodName', 'method', 'target', 'args'];
const MAX_KEY_LENGTH = 250;

/** One cache annotation on one method, with its expressions checked. */
export class CacheOperation {
  readonly caches: readonly CoordinatedCache[];
  readonly beforeInvocation: boolean;
  readonly allEntries: boolean;
  readonly place: string;
  readonly #method: MethodModel;
  readonly #environment: CacheEnvironment;
  readonly #key: Expression | undefined;
  readonly #condition: Expression | undefined;
  readonly #unless: Expression | undefined;

  /** `afterwards` says that the key and the condition are evaluated once the result is known. */
  constructor(
    options: Options,
    afterwards: boolean,
    method: MethodModel,
    place: string,
    environment: CacheEnvironment,
  ) {
    this.place = place;
    this.#method = method;
    this.#environment = environment;
    this.beforeInvocation = options.beforeInvocation ?? false;
    this.allEntries = options.allEntries ?? false;
    const names = [options.cacheNames ?? []].flat();
    if (names.length === 0 || names.includes('')) throw new AopConfigError(`${place} must name a cache.`);
    if (this.allEntries && options.key !== undefined)
      throw new AopConfigError(`${place} has both a key and allEntries. Remove one.`);
    if (options.cacheManager !== undefined && !environment.hasBean(options.cacheManager))
      throw new AopConfigError(`${place} names the cache manager '${options.cacheManager}', which is not a bean.`);
    this.#key = this.#parse('key', options.key, afterwards);
    this.#condition = this.#parse('condition', options.condition, afterwards);
    this.#unless = this.#parse('unless', options.unless, true);
    this.caches = names.map((name) => environment.cache(name, options.cacheManager));
  }

  /** Whether it may apply, judged before the method has run. */
  mayApply(call: MethodInvocation): boolean {
    return this.#condition?.references.variables.includes('result') || this.applies(call);
  }

  applies(call: MethodInvocation, result?: unknown): boolean {
    return !this.#condition || this.#test('condition', this.#condition, call, result);
  }

  vetoes(call: MethodInvocation, result: unknown): boolean {
    return this.#unless !== undefined && this.#test('unless', this.#unless, call, result);
  }

  /** A lone argument is its own key, so that `key: '#id'` on one method finds what `find(id)` stored. */
  keyOf(call: MethodInvocation, result?: unknown): string {
    const isList = !this.#key && call.args.length !== 1;
    const value = this.#key ? this.#key.getValue(this.#context(call, result)) : isList ? call.args : call.args[0];
    let text: string;
    try {
      text = (isList ? 'args' : '') + this.#environment.codec.encodeKey(value, isList ? 'args' : 'The key');
    } catch (cause) {
      const advice = "Choose what identifies a call with the option key, as in key: '#id'.";
      throw new VernalError('CACHE_KEY_INVALID', `${this.place} has no usable key. ${messageOf(cause)}\n\n${advice}`, {
        cause,
      });
    }
    return text.length <= MAX_KEY_LENGTH ? text : `sha256:${createHash('sha256').update(text).digest('base64url')}`;
  }

  #test(option: string, expression: Expression, call: MethodInvocation, result: unknown): boolean {
    const value = expression.getValue(this.#context(call, result));
    if (typeof value === 'boolean') return value;
    const found = value === null ? 'null' : `a value of type ${typeof value}`;
    throw new AopConfigError(`The ${option} of ${this.place} must give true or false, but gave ${found}.`);
  }

  #context({ args, method, methodName, target }: MethodInvocation, result: unknown): EvaluationContext {
    const variables = Object.create(null) as Record<string, unknown>;
    for (const { name, index, rest } of method.parameters)
      variables[name] = variables[`p${index}`] = variables[`a${index}`] = rest ? args.slice(index) : args[index];
    if (result !== undefined || !('result' in variables)) variables.result = result;
    return { root: { methodName, method, target, args }, variables, resolveBean: this.#environment.getBean };
  }

  #parse(option: string, text: string | undefined, seesResult: boolean): Expression | undefined {
    if (text === undefined) return undefined;
    const subject = `The ${option} of ${this.place}`;
    let expression: Expression;
    try {
      expression = parseExpression(text);
    } catch (cause) {
      throw new AopConfigError(`${subject} is malformed. ${messageOf(cause)}`, { cause });
    }
    const { parameters } = this.#method;
    const names = [...parameters.map(({ name }) => name), ...(seesResult ? ['result'] : [])];
    const known = [...names, 'root', 'this', ...parameters.flatMap(({ index }) => [`p${index}`, `a${index}`])];
    const { variables, functions, properties, methods, beans } = expression.references;
    const [unknown] = [
      ...[...variables, ...functions].filter((name) => !known.includes(name)).map((name) => `#${name}`),
      ...properties.filter((name) => !ROOT_PROPERTIES.includes(name)),
      ...methods.map((name) => `${name}()`),
      ...beans.filter((name) => !this.#environment.hasBean(name)).map((name) => `@${name}`),
    ];
    if (unknown === undefined) return expression;
    const choices = [...names.map((name) => `#${name}`), ...ROOT_PROPERTIES].join(', ');
    throw new AopConfigError(`${subject} uses ${unknown}, which does not exist there.\n\nIt can use ${choices}.`);
  }
}
