import { Component } from '../../stereotypes/component.js';
import type { ClassModel } from '../../reflection/class-model.js';
import type { TypeDescription } from '../../types/description.js';
import { coreToken } from '../../types/type-key.js';
import type { Traits } from '../model.js';

const PREFIX = '@vernal/core#';
const NO_CONTRACTS: ReadonlySet<string> = new Set();
const NONE: readonly never[] = [];

// Plain `tsc` erases `implements`, so there a component is taken to implement the interface whose methods it has.
const TELLING_METHODS: readonly (readonly [contract: string, ...methods: string[]])[] = [
  ['BeanNameAware', 'setBeanName'],
  ['BeanFactoryAware', 'setBeanFactory'],
  ['ApplicationContextAware', 'setApplicationContext'],
  ['EnvironmentAware', 'setEnvironment'],
  ['ApplicationEventPublisherAware', 'setApplicationEventPublisher'],
  ['MessageSourceAware', 'setMessageSource'],
  ['InitializingBean', 'afterPropertiesSet'],
  ['DisposableBean', 'destroy'],
  ['SmartInitializingSingleton', 'afterSingletonsInstantiated'],
  ['Ordered', 'getOrder'],
  ['Lifecycle', 'start', 'stop', 'isRunning'],
  ['ApplicationListener', 'onApplicationEvent'],
  ['BeanFactoryPostProcessor', 'postProcessBeanFactory'],
  ['BeanPostProcessor', 'postProcessBeforeInitialization'],
  ['BeanPostProcessor', 'postProcessAfterInitialization'],
];

/** The core interfaces that a component built without the compile step has the methods of. */
export function inferredContracts(model: ClassModel): readonly TypeDescription[] {
  if (model.described || !model.annotations.has(Component)) return NONE;
  const prototype = model.class.prototype as Record<string, unknown>;
  return TELLING_METHODS.filter(([, ...methods]) => methods.every((name) => typeof prototype[name] === 'function')).map(
    ([contract]) => coreToken(contract),
  );
}

/** The ids of the core interfaces that a bean implements, by its declared types or by its actual class. */
export function contractsOf(traits: Traits, model: ClassModel | undefined): ReadonlySet<string> {
  let ids: Set<string> | undefined;
  const collect = (type: TypeDescription): void => {
    if (type.kind !== 'object-type') return;
    if (type.id?.startsWith(PREFIX)) (ids ??= new Set()).add(type.id);
    for (const { id } of type.supertypes ?? NONE) if (id?.startsWith(PREFIX)) (ids ??= new Set()).add(id);
  };
  collect(traits.type);
  traits.provides.forEach(collect);
  if (model && model.type !== traits.type) collect(model.type);
  return ids ?? NO_CONTRACTS;
}

/** The id of one of core's interfaces. */
export function contractId(name: string): string {
  return PREFIX + name;
}
