import { coreToken } from '../types/type-key.js';
import type { BeanFactory } from './bean-factory.js';

/** A bean that is given its name before it is initialised. */
export interface BeanNameAware {
  setBeanName(name: string): void;
}

/** The token of {@link BeanNameAware}. */
export const BeanNameAware = coreToken<BeanNameAware>('BeanNameAware');

/** A bean that is given its factory before it is initialised. */
export interface BeanFactoryAware {
  setBeanFactory(factory: BeanFactory): void;
}

/** The token of {@link BeanFactoryAware}. */
export const BeanFactoryAware = coreToken<BeanFactoryAware>('BeanFactoryAware');

/** A bean that is called once it is wired, after `@PostConstruct` and before its init method. */
export interface InitializingBean {
  afterPropertiesSet(): void | Promise<void>;
}

/** The token of {@link InitializingBean}. */
export const InitializingBean = coreToken<InitializingBean>('InitializingBean');

/** A bean that is called when it is destroyed, after `@PreDestroy` and before its destroy method. */
export interface DisposableBean {
  destroy(): void | Promise<void>;
}

/** The token of {@link DisposableBean}. */
export const DisposableBean = coreToken<DisposableBean>('DisposableBean');

/** A singleton that is called once every eager singleton exists. */
export interface SmartInitializingSingleton {
  afterSingletonsInstantiated(): void | Promise<void>;
}

/** The token of {@link SmartInitializingSingleton}. */
export const SmartInitializingSingleton = coreToken<SmartInitializingSingleton>('SmartInitializingSingleton');

/** A bean that starts once the context is refreshed, and stops before any bean is destroyed. */
export interface Lifecycle {
  start(): void | Promise<void>;
  stop(): void | Promise<void>;
  /** Spares a `start` or `stop` that would change nothing. */
  isRunning?(): boolean;
  /** Lower phases start first and stop last. The default is 0. */
  getPhase?(): number;
  /** Return false to be started only by the context's `start()`. */
  isAutoStartup?(): boolean;
}

/** The token of {@link Lifecycle}. */
export const Lifecycle = coreToken<Lifecycle>('Lifecycle');

/** A bean that gives its own place in an array. It wins over `@Order`. */
export interface Ordered {
  getOrder(): number;
}

/** The token of {@link Ordered}. */
export const Ordered = coreToken<Ordered>('Ordered');

/** A bean that makes another. Its name stands for the product; `&name` is the factory itself. */
export interface FactoryBean<T> {
  getObject(): T | Promise<T>;
  /** Return false for a new product on every request. */
  isSingleton?(): boolean;
}

/** The token of {@link FactoryBean}. */
export const FactoryBean = coreToken<FactoryBean<unknown>>('FactoryBean');

/** Sees every bean around its init callbacks. Return another object to replace the bean, or nothing to keep it. */
export interface BeanPostProcessor {
  postProcessBeforeInitialization?(bean: unknown, beanName: string): unknown;
  postProcessAfterInitialization?(bean: unknown, beanName: string): unknown;
}

/** The token of {@link BeanPostProcessor}. */
export const BeanPostProcessor = coreToken<BeanPostProcessor>('BeanPostProcessor');

/** Keeps the instances of a scope other than `singleton` and `prototype`. */
export interface BeanScope {
  /** The current instance, made with `create` if there is none. Throw `ScopeNotActiveError` outside the scope. */
  get(name: string, create: () => unknown): unknown;
  /** Asks for the callback to be run, and awaited, when the current instance's life ends. */
  registerDestructionCallback(name: string, callback: () => void | Promise<void>): void;
}

/** The token of {@link BeanScope}. */
export const BeanScope = coreToken<BeanScope>('BeanScope');
