import { createAnnotation } from '../annotations/annotation.js';
import type { ClassModel, MethodModel } from '../reflection/class-model.js';
import { PostConstruct, PreDestroy } from '../stereotypes/injection-annotations.js';
import type { AdvisedObject } from './advisor.js';

/** Marks a class whose methods no pointcut or class-level annotation selects. `@Aspect` implies it. */
export const NeverSelected = createAnnotation('NeverSelected', { targets: ['class'], repeatable: true });

const POST_PROCESSORS = new Set(['@vernal/core#BeanPostProcessor', '@vernal/core#BeanFactoryPostProcessor']);

const CALLBACKS = new Map(
  Object.entries({
    afterPropertiesSet: 'InitializingBean',
    destroy: 'DisposableBean',
    afterSingletonsInstantiated: 'SmartInitializingSingleton',
    start: 'Lifecycle',
    stop: 'Lifecycle',
    isRunning: 'Lifecycle',
    getPhase: 'Lifecycle',
    isAutoStartup: 'Lifecycle',
    getOrder: 'Ordered',
    setBeanName: 'BeanNameAware',
    setBeanFactory: 'BeanFactoryAware',
    setApplicationContext: 'ApplicationContextAware',
    setApplicationEventPublisher: 'ApplicationEventPublisherAware',
    setEnvironment: 'EnvironmentAware',
    setMessageSource: 'MessageSourceAware',
  }).map(([method, contract]) => [method, `@vernal/core#${contract}`]),
);

/**
 * Whether a pointcut or a class-level annotation may select the method: it is public, it is no lifecycle callback, and
 * its bean is neither an aspect nor a post-processor. An annotation on the method itself needs no such test.
 */
export function isSelectable(method: MethodModel, { model, lifecycleMethods }: AdvisedObject): boolean {
  if (method.static || method.visibility !== undefined || isInfrastructure(model)) return false;
  if (method.annotations.has(PostConstruct) || method.annotations.has(PreDestroy)) return false;
  if (lifecycleMethods?.includes(method.name)) return false;
  const contract = CALLBACKS.get(method.name);
  return contract === undefined || !model.type.supertypes?.some(({ id }) => id === contract);
}

export function isInfrastructure({ annotations, type }: ClassModel): boolean {
  return annotations.has(NeverSelected) || (type.supertypes?.some(({ id }) => POST_PROCESSORS.has(id!)) ?? false);
}
