import { coreToken, type TypeKey } from '../types/type-key.js';

/** Finds a bean when asked, in place of receiving it once. Iterating gives every match, in order. */
export interface ObjectProvider<T> extends Iterable<T> {
  /** The one matching bean. Arguments go to a prototype's constructor or `@Bean` method. */
  getObject(...args: unknown[]): T;
  /** Like `getObject`, for a bean whose creation is asynchronous. */
  getObjectAsync(...args: unknown[]): Promise<T>;
  /** Undefined if nothing matches; an error if several do and no rule chooses. */
  getIfAvailable(): T | undefined;
  /** Undefined unless exactly one bean is chosen. */
  getIfUnique(): T | undefined;
}

/** The token of {@link ObjectProvider}. */
export const ObjectProvider = coreToken<ObjectProvider<unknown>>('ObjectProvider');

/** Hands out beans by name or by type. */
export interface BeanFactory {
  /** The bean. Further arguments go to a prototype's constructor or `@Bean` method, in place of its first parameters. */
  getBean<T>(type: TypeKey<T>, ...args: unknown[]): T;
  getBean<T = unknown>(name: string, ...args: unknown[]): T;
  /** Like `getBean`, and waits for a bean whose creation is asynchronous. */
  getBeanAsync<T>(type: TypeKey<T>, ...args: unknown[]): Promise<T>;
  getBeanAsync<T = unknown>(name: string, ...args: unknown[]): Promise<T>;
  /** Every bean of the type in this factory, by name, in order of registration. */
  getBeansOfType<T>(type: TypeKey<T>): Map<string, T>;
  getBeanProvider<T>(type: TypeKey<T>): ObjectProvider<T>;
  /** Whether this factory or an ancestor has a bean or alias of this name. */
  containsBean(name: string): boolean;
}

/** The token of {@link BeanFactory}. */
export const BeanFactory = coreToken<BeanFactory>('BeanFactory');
