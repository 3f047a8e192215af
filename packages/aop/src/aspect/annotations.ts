import { type Annotation, type Capability, createAnnotation } from '@vernal/core';
import { NeverSelected } from '@vernal/core/internal';

export const ASPECTS: Capability = {
  name: 'aspect weaving',
  remedy: 'Add @EnableAspects() to a registered class, or <aop:aspectj-autoproxy/> to the XML.',
};

/** What an advice annotation can be given. A string alone is the pointcut. */
export interface AdviceOptions {
  readonly pointcut: string;
  /** The names of the method's parameters, in a program built without the compile step. */
  readonly argNames?: readonly string[];
}

/** The options of `@AfterReturning`. */
export interface AfterReturningOptions extends AdviceOptions {
  /** The parameter that receives the result. The default is the one that the pointcut does not bind. */
  readonly returning?: string;
}

/** The options of `@AfterThrowing`. */
export interface AfterThrowingOptions extends AdviceOptions {
  /** The parameter that receives the error. The default is the one that the pointcut does not bind. */
  readonly throwing?: string;
}

/** The options of `@DeclareParents`. */
export interface DeclareParentsOptions {
  /** A type pattern, such as `*Service` or `Account+`, for the beans that gain the interface. */
  readonly value: string;
  /** Implements the interface. Each bean gets an instance of its own. */
  readonly defaultImpl: new () => object;
}

type AdviceAnnotation<O> = Annotation<O, [pointcutOrOptions: string | O]>;

function adviceAnnotation<O extends AdviceOptions>(name: string): AdviceAnnotation<O> {
  return createAnnotation(name, {
    targets: ['method'],
    requires: ASPECTS,
    value: (given: string | O): O => (typeof given === 'string' ? ({ pointcut: given } as O) : given),
  });
}

/** Marks a bean that holds advice. It must be a bean too, as by `@Component()`. No pointcut selects its own methods. */
export const Aspect = createAnnotation('Aspect', {
  targets: ['class'],
  requires: ASPECTS,
  value: () => true,
  implies: () => [NeverSelected()],
});

/** Names a pointcut after this method, whose body never runs. Others refer to it as `name()` or `Class.name()`. */
export const Pointcut: AdviceAnnotation<AdviceOptions> = adviceAnnotation('Pointcut');

/** Runs in place of the matched method, which it calls with `proceed()`. */
export const Around: AdviceAnnotation<AdviceOptions> = adviceAnnotation('Around');

/** Runs before the matched method. If it throws, the method does not run. */
export const Before: AdviceAnnotation<AdviceOptions> = adviceAnnotation('Before');

/** Runs after the matched method, however it ends. */
export const After: AdviceAnnotation<AdviceOptions> = adviceAnnotation('After');

/** Runs after the matched method succeeds, if the result is of the type that the advice declares. */
export const AfterReturning: AdviceAnnotation<AfterReturningOptions> = adviceAnnotation('AfterReturning');

/** Runs after the matched method fails, if the error is of the type that the advice declares. */
export const AfterThrowing: AdviceAnnotation<AfterThrowingOptions> = adviceAnnotation('AfterThrowing');

/** On a field of an aspect: the matching beans gain the field's interface, and can be injected as it. */
export const DeclareParents = createAnnotation('DeclareParents', {
  targets: ['field'],
  requires: ASPECTS,
  value: (options: DeclareParentsOptions) => options,
});
