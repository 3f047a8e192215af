import { VernalError } from '@vernal/core';
import { messageOf } from '@vernal/core/internal';
import { type EvaluationContext, type Expression, parseExpression } from '@vernal/expression';
import type { Authentication } from '../authentication/authentication.js';
import type { Authorizer } from './authorizer.js';
import { ExpressionRoot, NOBODY, ROOT_METHODS, ROOT_PROPERTIES } from './expression-root.js';
import { PermissionEvaluator } from './permission-evaluator.js';

/** Where an expression stands, which decides what it may name. */
export interface ExpressionSite {
  /** For errors: `@PreAuthorize on Contacts.remove() at src/contacts.ts:4`. */
  readonly place: string;
  readonly variables: readonly string[];
  readonly subject?: 'returnObject' | 'filterObject' | undefined;
  /** Whether the caller can wait for an asynchronous check. */
  readonly canWait: boolean;
}

// Each pattern takes quoted text first, so that nothing inside a string counts.
const CONSTANT_CALL = /'[^']*'|"[^"]*"|(?<![\w.#@])(permitAll|denyAll)\s*\(\s*\)/g;
const BEAN_CALL = /'[^']*'|"[^"]*"|@([\w$]+)\s*\??\.\s*([\w$]+)\s*\(/g;

type Variables = Readonly<Record<string, unknown>> | undefined;

/** An expression whose names have all been checked. Nothing but `true` grants. */
export class SecurityExpression {
  /** Whether it needs to be given any variables. */
  readonly usesVariables: boolean;
  readonly #expression: Expression;
  readonly #authorizer: Authorizer;
  readonly #waits: boolean;

  constructor(source: string, site: ExpressionSite, authorizer: Authorizer) {
    const refuse = (problem: string, cause?: unknown): VernalError =>
      new VernalError('SECURITY_EXPRESSION_INVALID', `${site.place} ${problem}\n\n  ${source}`, { cause });
    try {
      // Spring takes these with or without parentheses, and one member cannot be both a property and a method.
      this.#expression = parseExpression(
        source.replace(CONSTANT_CALL, (text, name?: string) => name?.padEnd(text.length) ?? text),
      );
    } catch (error) {
      throw refuse(`cannot be parsed: ${messageOf(error)}`, error);
    }
    this.#authorizer = authorizer;
    const problem = this.#unknownName(site) ?? this.#unfitCall(site);
    if (problem) throw refuse(problem);

    const { beans, variables, functions, methods, properties } = this.#expression.references;
    this.usesVariables = variables.length + functions.length > 0;
    const reachesUserCode =
      beans.length + variables.length + properties.length > 0 || methods.includes('hasPermission');
    this.#waits = site.canWait && reachesUserCode;
  }

  /** Gives a promise only where the site can wait. */
  grants(
    authentication: Authentication | undefined,
    variables: Variables,
    subject?: unknown,
  ): boolean | Promise<boolean> {
    const context: EvaluationContext = {
      root: new ExpressionRoot(authentication, this.#authorizer, subject),
      variables,
      strictBooleans: true,
      resolveBean: (name) => this.#authorizer.factory.getBean(name),
    };
    if (this.#waits) return this.#expression.getValueAsync(context).then((value) => value === true, denyNobody);
    try {
      return this.#expression.getValue(context) === true;
    } catch (error) {
      return denyNobody(error);
    }
  }

  #unknownName(site: ExpressionSite): string | undefined {
    const { properties, methods, variables, functions, beans } = this.#expression.references;
    const kinds = [
      { used: methods, known: ROOT_METHODS, spell: (name: string) => `${name}()` },
      { used: properties, known: [...ROOT_PROPERTIES, ...(site.subject ? [site.subject] : [])], spell: String },
      { used: [...variables, ...functions], known: site.variables, spell: (name: string) => `#${name}` },
    ];
    for (const { used, known, spell } of kinds) {
      const name = used.find((candidate) => !known.includes(candidate));
      if (name === undefined) continue;
      const choices = known.length > 0 ? ` It can use ${known.map(spell).join(', ')}.` : '';
      return `uses ${spell(name)}, which does not exist there.${choices}`;
    }
    const bean = beans.find((name) => !this.#authorizer.factory.containsBean(name));
    return bean === undefined ? undefined : `uses @${bean}, but no bean has that name.`;
  }

  /** Looks at each call of a bean whose class is known. */
  #unfitCall({ canWait }: ExpressionSite): string | undefined {
    const { factory } = this.#authorizer;
    const calls = [...this.#expression.source.matchAll(BEAN_CALL)].map(([, bean, method]) => ({ bean, method }));
    if (this.#expression.references.methods.includes('hasPermission')) {
      const evaluators = factory.getBeanNamesForType(PermissionEvaluator);
      if (evaluators.length === 0) return 'uses hasPermission(), but no bean is a PermissionEvaluator.';
      if (evaluators.length === 1) calls.push({ bean: evaluators[0], method: 'hasPermission' });
    }
    for (const { bean, method } of calls) {
      const model = bean !== undefined && factory.containsBeanDefinition(bean) && factory.describeBean(bean).model;
      if (!model) continue;
      const found = model.methods.find(({ name }) => name === method);
      if (!found && model.described && !model.fields.some(({ name }) => name === method)) {
        return `calls @${bean}.${method}(), but ${model.name} has no such method.`;
      }
      if (found?.result === 'promise' && !canWait) {
        return `must wait for ${model.name}.${method}(), so the method that it guards must be async.`;
      }
    }
    return undefined;
  }
}

function denyNobody(error: unknown): false {
  if (error === NOBODY) return false;
  throw error;
}
