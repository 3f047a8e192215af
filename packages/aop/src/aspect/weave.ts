import { type Advisor, type ClassModel, type MethodInterceptor, Order, type Ordered } from '@vernal/core';
import { planAdvice, reflectInstance, reflectObject, weaveAdvice } from '@vernal/core/internal';
import { AopConfigError } from '../advice-error.js';
import { toCandidate } from '../pointcut/candidate.js';
import { adviceAdvisor } from './advice-advisor.js';
import { Aspect } from './annotations.js';
import { readIntroductions } from './introduction.js';
import { PointcutAdvisor } from './pointcut-advisor.js';
import { readAdvice } from './read-aspect.js';

/** An advisor that gives the interceptor to each method that the pointcut selects. A lower `order` runs further out. */
export function createAdvisor(
  pointcut: string,
  interceptor: MethodInterceptor,
  options: { readonly order?: number } = {},
): Advisor {
  const declaration = { text: pointcut, place: 'createAdvisor()', formals: new Map(), find: () => undefined };
  return new PointcutAdvisor(declaration, options, () => interceptor);
}

/**
 * Weaves advice into an object, with no container, and returns the same object. Each piece of advice is an `Advisor`,
 * a `MethodInterceptor` for every public method, or an instance of an `@Aspect` class. An object is woven only once.
 */
export function weave<T extends object>(target: T, ...advice: readonly (Advisor | MethodInterceptor | object)[]): T {
  const model = reflectObject(target);
  const object = { model, beanName: undefined };
  const aspects = advice.map(aspectModel).filter((aspect) => aspect !== undefined);
  const introductions = aspects.flatMap(readIntroductions).filter((each) => each.selects({ type: model.type, model }));
  const candidate = toCandidate(
    object,
    undefined,
    introductions.map(({ type }) => type),
  );

  const advisors = advice.flatMap((piece): Advisor | Advisor[] => {
    const aspect = aspectModel(piece);
    if (aspect) {
      const order = (piece as Partial<Ordered>).getOrder?.() ?? aspect.annotations.get(Order);
      const findClass = (name: string): ClassModel | undefined => aspects.find((other) => other.name === name);
      return readAdvice(aspect, () => piece, findClass).map((each) =>
        adviceAdvisor(each, { order, candidateOf: () => candidate }),
      );
    }
    if ('advise' in piece) return piece as Advisor;
    if ('invoke' in piece) return createAdvisor('execution(* *(..))', piece as MethodInterceptor);
    throw new AopConfigError(
      `weave() was given ${typeof piece === 'function' ? 'a class or function' : 'an object'} that is not an Advisor, ` +
        'a MethodInterceptor or an instance of an @Aspect class.',
    );
  });
  weaveAdvice(target, planAdvice(object, advisors), model.name);
  for (const introduction of introductions) introduction.addTo(target, model.name);
  return target;
}

function aspectModel(piece: object): ClassModel | undefined {
  const model = reflectInstance(piece);
  return model?.annotations.has(Aspect) ? model : undefined;
}
