import { type Condition, Conditional, type ConditionContext } from '@vernal/context';
import { parseTemplate } from '@vernal/context/internal';
import {
  type AnnotationDecorator,
  type ConfigurableBeanFactory,
  Primary,
  Fallback,
  type TypeKey,
  VernalError,
} from '@vernal/core';
import { awaitedType, formatType, nonNullType, parseBoolean, toType } from '@vernal/core/internal';
import { stateOf } from '../application/application-state.js';
import { findPackage } from '../autoconfigure/packages.js';

type Finding = readonly [matched: boolean, message: string];

const explaining = new WeakSet<Condition>();

/** A condition that also records, for `--debug` and the actuator, what it found. */
function explained(name: string, test: (context: ConditionContext) => Finding): AnnotationDecorator {
  const condition: Condition = {
    matches(context) {
      const { conditions } = stateOf(context.beanFactory);
      const [matched, message] = test(context);
      conditions.record(subjectOf(context), { condition: `@${name}`, matched, message });
      if (!matched || plainConditionsAfter(condition, context).every((other) => other.matches(context))) return matched;
      conditions.record(subjectOf(context), {
        condition: '@Conditional',
        matched: false,
        message: 'or @Profile did not hold',
      });
      return false;
    },
  };
  explaining.add(condition);
  return Conditional(condition);
}

/** These record nothing, so the report would list as applied what one of them goes on to refuse. */
function plainConditionsAfter(condition: Condition, { model, method }: ConditionContext): Condition[] {
  const all = (method ?? model).annotations.all(Conditional);
  const later = all.slice(all.indexOf(condition) + 1);
  const next = later.findIndex((other) => explaining.has(other));
  return next < 0 ? later : later.slice(0, next);
}

function subjectOf({ model, method }: ConditionContext): string {
  return method ? `${model.name}#${method.name}` : model.name;
}

function allOf(findings: readonly Finding[]): Finding {
  const failed = findings.filter(([matched]) => !matched);
  return [failed.length === 0, (failed.length > 0 ? failed : findings).map(([, message]) => message).join('; ')];
}

function candidatesOf(type: TypeKey, factory: ConfigurableBeanFactory): string[] {
  return factory.getBeanNamesForType(type).filter((name) => {
    const definition = factory.containsBeanDefinition(name) ? factory.getBeanDefinition(name) : {};
    return definition.autowireCandidate !== false && definition.defaultCandidate !== false;
  });
}

function searchBeans(wanted: readonly (TypeKey | string)[], context: ConditionContext): Finding[] {
  const { beanFactory } = context;
  return (wanted.length > 0 ? wanted : [ownType(context)]).map((each) => {
    if (typeof each === 'string') {
      const found = beanFactory.containsBean(each);
      return [found, `found ${found ? 'a' : 'no'} bean named '${each}'`];
    }
    const names = candidatesOf(each, beanFactory);
    const listed = names.map((name) => `'${name}'`).join(', ') || 'no bean';
    return [names.length > 0, `found ${listed} of type ${formatType(toType(each))}`];
  });
}

function ownType(context: ConditionContext): TypeKey {
  const type = context.method ? nonNullType(awaitedType(context.method.returns)) : context.model.type;
  if ('id' in type && type.id !== undefined && type.id !== 'global#Object') return type;
  throw new VernalError(
    'CONDITION_INVALID',
    `The condition on ${subjectOf(context)} cannot tell which type of bean to look for.\n\n` +
      'Give it a type or a name, or declare a class or an interface as the return type.',
  );
}

/** Holds if there is a bean of each type or name so far. With none given, the type is that of the bean itself. */
export function ConditionalOnBean(...typesOrNames: (TypeKey | string)[]): AnnotationDecorator {
  return explained('ConditionalOnBean', (context) => allOf(searchBeans(typesOrNames, context)));
}

/** Holds if there is no bean of any of the types or names so far. With none given, the type is that of the bean itself. */
export function ConditionalOnMissingBean(...typesOrNames: (TypeKey | string)[]): AnnotationDecorator {
  return explained('ConditionalOnMissingBean', (context) =>
    allOf(searchBeans(typesOrNames, context).map(([found, message]) => [!found, message])),
  );
}

/** Holds if there is one bean of the type so far, or one that `@Primary` or `@Fallback` singles out. */
export function ConditionalOnSingleCandidate(type: TypeKey): AnnotationDecorator {
  return explained('ConditionalOnSingleCandidate', (context) => {
    const { beanFactory } = context;
    const names = candidatesOf(type, beanFactory);
    const count = (flag: 'primary' | 'fallback'): number =>
      names.filter(
        (name) =>
          beanFactory.getBeanDefinition(name)[flag] ??
          beanFactory.describeBean(name).annotations.has(flag === 'primary' ? Primary : Fallback),
      ).length;
    const single =
      names.length === 1 ||
      count('primary') === 1 ||
      (count('primary') === 0 && names.length - count('fallback') === 1);
    return [single, searchBeans([type], context)[0]![1]];
  });
}

/** What `@ConditionalOnProperty` can be given beside the keys. */
export interface PropertyConditionOptions {
  /** Put before each key, with a dot. */
  readonly prefix?: string;
  /** The value that is needed, in any case. The default is any value but false. */
  readonly havingValue?: string | number | boolean;
  /** Whether the condition holds for a key that is not set. The default is false. */
  readonly matchIfMissing?: boolean;
}

/** Holds if each property is set, and is not false or else has the value given. */
export function ConditionalOnProperty(
  keys: string | readonly string[],
  options: PropertyConditionOptions = {},
): AnnotationDecorator {
  const { prefix, havingValue, matchIfMissing = false } = options;
  const wanted = havingValue === undefined ? undefined : String(havingValue).toLowerCase();
  // `off`, `no` and `0` mean false wherever a property is bound, and so they do here.
  const holds = (value: string): boolean => {
    if (wanted === undefined) return parseBoolean(value) !== false;
    return value === wanted || String(parseBoolean(value)) === wanted;
  };
  return explained('ConditionalOnProperty', ({ environment }) =>
    allOf(
      [keys].flat().map((name) => {
        const key = prefix ? `${prefix.replace(/\.$/, '')}.${name}` : name;
        const value = environment.getProperty(key)?.trim().toLowerCase();
        if (value === undefined) return [matchIfMissing, `found ${key} not set`];
        // The report is logged, so it tells how the value compares, and not what it is.
        const matched = holds(value);
        const verdict =
          wanted === undefined ? (matched ? 'set' : 'to be false') : `${matched ? '' : 'not '}to be '${wanted}'`;
        return [matched, `found ${key} ${verdict}`];
      }),
    ),
  );
}

function searchModules(names: readonly string[], { beanFactory }: ConditionContext): Finding[] {
  return names.map((name) => {
    const found = stateOf(beanFactory).folders.some((folder) => findPackage(name, folder) !== undefined);
    return [found, `found ${name} ${found ? '' : 'not '}installed`];
  });
}

/** Holds if each package is installed where the application or a starter can import it. It is not loaded. */
export function ConditionalOnModule(...packages: [string, ...string[]]): AnnotationDecorator {
  return explained('ConditionalOnModule', (context) => allOf(searchModules(packages, context)));
}

/** Holds if none of the packages is installed where the application or a starter can import it. */
export function ConditionalOnMissingModule(...packages: [string, ...string[]]): AnnotationDecorator {
  return explained('ConditionalOnMissingModule', (context) =>
    allOf(searchModules(packages, context).map(([found, message]) => [!found, message])),
  );
}

/** Holds if `@vernal/starter-web` is applied and `vernal.main.web-application-type` is not `none`. */
export function ConditionalOnWebApplication(): AnnotationDecorator {
  return explained('ConditionalOnWebApplication', ({ beanFactory }) => {
    const { isWebApplication } = stateOf(beanFactory);
    return [isWebApplication, `found ${isWebApplication ? 'a' : 'no'} web server`];
  });
}

/** Holds if the expression is true once its placeholders are resolved, as in `${pool.size:0} > 1`. */
export function ConditionalOnExpression(expression: string): AnnotationDecorator {
  return explained('ConditionalOnExpression', (context) => {
    const { environment } = context;
    const text = environment.resolveRequiredPlaceholders(expression.startsWith('#{') ? expression : `#{${expression}}`);
    const value = parseTemplate(text).getValue({ root: { environment } });
    if (typeof value === 'boolean') return [value, `found ${expression} to be ${value}`];
    throw new VernalError(
      'CONDITION_INVALID',
      `The condition on ${subjectOf(context)} is neither true nor false: ${expression}`,
    );
  });
}
