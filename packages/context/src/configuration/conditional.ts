import {
  type ClassModel,
  type ConfigurableBeanFactory,
  createAnnotation,
  type Environment,
  type MethodModel,
} from '@vernal/core';
import { CONTEXT_FEATURES } from '@vernal/core/internal';

/** What a condition can look at. */
export interface ConditionContext {
  readonly environment: Environment;
  /** It holds the definitions that have been read so far. Ask it for no bean. */
  readonly beanFactory: ConfigurableBeanFactory;
  /** The annotated class, or the class of the annotated method. */
  readonly model: ClassModel;
  /** The annotated `@Bean` method, if the condition stands on one. */
  readonly method?: MethodModel;
}

/** Decides whether a class or `@Bean` method is registered. */
export interface Condition {
  matches(context: ConditionContext): boolean;
}

/** Registers a class or `@Bean` method only if the condition holds. Give an object, a function or a class. */
export const Conditional = createAnnotation('Conditional', {
  targets: ['class', 'method'],
  inherited: false,
  repeatable: true,
  requires: CONTEXT_FEATURES,
  value: (condition: Condition | Condition['matches'] | (new () => Condition)): Condition => {
    if (typeof condition !== 'function') return condition;
    const isClass = typeof (condition.prototype as Partial<Condition> | undefined)?.matches === 'function';
    return isClass ? new (condition as new () => Condition)() : { matches: condition as Condition['matches'] };
  },
});

/** Registers a class or `@Bean` method only if one of the expressions, such as `prod & !eu`, holds. */
export const Profile = createAnnotation('Profile', {
  targets: ['class', 'method'],
  inherited: false,
  value: (...expressions: [string, ...string[]]) => expressions,
  implies: (expressions) => [Conditional(({ environment }) => environment.matchesProfiles(...expressions))],
});
