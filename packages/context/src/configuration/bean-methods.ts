import {
  type AnnotationKey,
  Bean,
  type BeanDefinition,
  type ClassModel,
  DependsOn,
  Fallback,
  Lazy,
  type MethodModel,
  Primary,
  Scope,
  VernalError,
} from '@vernal/core';
import { report } from '@vernal/core/internal';
import { Conditional, Profile } from './conditional.js';

const ONLY_WITH_BEAN: readonly AnnotationKey[] = [Profile, Conditional, Scope, Primary, Fallback, DependsOn];

/** The definition of the bean that a `@Bean` method makes. */
export function beanMethodDefinition(model: ClassModel, ownerName: string, method: MethodModel): BeanDefinition {
  const {
    initMethod,
    destroyMethod = '(inferred)',
    autowireCandidate,
    defaultCandidate,
  } = method.annotations.get(Bean)!;
  return {
    ...(method.static ? { beanClass: model.class } : { factoryBeanName: ownerName }),
    factoryMethodName: method.name,
    lazyInit: method.annotations.get(Lazy) ?? model.annotations.get(Lazy),
    initMethodName: initMethod,
    destroyMethodName: destroyMethod,
    autowireCandidate,
    defaultCandidate,
  };
}

/** The fault of a method that is not a `@Bean` method, and has an annotation that only means something on one. */
export function strayAnnotationFault(model: ClassModel, method: MethodModel): Error | undefined {
  const stray = ONLY_WITH_BEAN.find((key) => method.annotations.has(key));
  if (!stray) return undefined;
  const problem = `@${stray.annotationName}() on ${model.name}.${method.name}() would do nothing without @Bean().`;
  return new VernalError('ANNOTATION_MISUSED', report(problem, [[method.location, `${method.name}()`]]));
}
