import type { MethodInterceptor, MethodInvocation, MethodModel } from '@vernal/core';
import type { PlatformTransactionManager, TransactionDefinition } from '../transaction/transaction-manager.js';

/** A `<tx:method>`. `*` in the name stands for any run of characters. */
export interface MethodRule {
  readonly pattern: string;
  readonly definition: TransactionDefinition;
}

/** The bean that `<tx:advice>` defines. Like a class-level `@Transactional`, it passes synchronous methods by. */
export class TransactionAdvice implements MethodInterceptor {
  readonly #definitions = new WeakMap<MethodModel, TransactionDefinition | undefined>();

  constructor(
    private readonly manager: PlatformTransactionManager,
    private readonly rules: readonly MethodRule[],
  ) {}

  invoke(call: MethodInvocation): unknown {
    const { method } = call;
    if (!this.#definitions.has(method)) this.#definitions.set(method, this.#definitionOf(method));
    const definition = this.#definitions.get(method);
    return definition ? this.manager.execute(definition, () => call.proceed()) : call.proceed();
  }

  /** The exact name wins, and then the longest pattern. */
  #definitionOf({ name, result, declaringClass }: MethodModel): TransactionDefinition | undefined {
    if (result !== 'promise') return undefined;
    const rank = ({ pattern }: MethodRule): number => (pattern === name ? Number.MAX_SAFE_INTEGER : pattern.length);
    const rule = this.rules
      .filter(({ pattern }) => matches(pattern, name))
      .sort((a, b) => rank(a) - rank(b))
      .at(-1);
    return rule && Object.freeze({ ...rule.definition, name: `${declaringClass.name}.${name}` });
  }
}

function matches(pattern: string, name: string): boolean {
  const parts = pattern
    .split('*')
    .map((part) => part.replace(/\W/g, (character) => (character < '\x80' ? `\\${character}` : character)));
  return new RegExp(`^${parts.join('.*')}$`).test(name);
}
