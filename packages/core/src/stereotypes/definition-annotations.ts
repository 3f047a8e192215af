import { createAnnotation } from '../annotations/annotation.js';
import type { Class } from '../types/description.js';
import type { TypeKey } from '../types/type-key.js';
import { CONTEXT_FEATURES } from './capabilities.js';

const ON_A_BEAN = { targets: ['class', 'method'], inherited: false } as const;

/** What `@Bean` can be given. A string alone is the name. */
export interface BeanOptions {
  /** The bean's name, or its name followed by aliases. The default is the method's name. */
  readonly name?: string | readonly string[];
  /** A method of the result to call once it is wired. */
  readonly initMethod?: string;
  /** A method of the result to call on close. By default `close` or `shutdown` is called if present; `''` calls none. */
  readonly destroyMethod?: string;
  /** Whether it can be injected by type. The default is true. */
  readonly autowireCandidate?: boolean;
  /** Whether it can be injected where no qualifier asks for it. The default is true. */
  readonly defaultCandidate?: boolean;
  /** The tokens that the result implements, in a program built without the compile step. */
  readonly provides?: readonly TypeKey[];
}

/** Makes a method's result a bean. Its parameters are injected, and it may be `async`. */
export const Bean = createAnnotation('Bean', {
  targets: ['method'],
  requires: CONTEXT_FEATURES,
  value: (options: string | readonly string[] | BeanOptions = {}): BeanOptions =>
    typeof options === 'string' || Array.isArray(options)
      ? { name: options as string | string[] }
      : (options as BeanOptions),
});

/** Chooses classes to import. It runs after every other configuration has been read, so its beans can be defaults. */
export interface DeferredImportSelector {
  selectImports(): readonly Class[] | Promise<readonly Class[]>;
}

/** Registers further classes with this one. */
export const Import = createAnnotation('Import', {
  targets: ['class'],
  repeatable: true,
  requires: CONTEXT_FEATURES,
  value: (...imports: (Class | DeferredImportSelector)[]) => imports,
});

/** The scopes that Vernal provides. Any other name needs `registerScope`. */
export type ScopeName =
  'singleton' | 'prototype' | 'thread' | 'request' | 'session' | 'application' | 'websocket' | (string & {});

/** Sets how long a bean lives. The default is `singleton`. */
export const Scope = createAnnotation('Scope', { ...ON_A_BEAN, value: (scope: ScopeName) => scope });

/** On a bean, delays its creation until it is needed. On an injection point, injects a proxy that finds it on first use. */
export const Lazy = createAnnotation('Lazy', { inherited: false, value: (lazy: boolean = true) => lazy });

/** Prefers this bean when several match. */
export const Primary = createAnnotation('Primary', { ...ON_A_BEAN, value: () => true });

/** Uses this bean only when no other matches. */
export const Fallback = createAnnotation('Fallback', { ...ON_A_BEAN, value: () => true });

/** Creates the named beans before this one, and destroys them after it. */
export const DependsOn = createAnnotation('DependsOn', { ...ON_A_BEAN, value: (...names: string[]) => names });

/** Sets the place of a bean in an array, or of a listener or aspect among its peers. Lower comes first. */
export const Order = createAnnotation('Order', { targets: ['class', 'method'], value: (order: number) => order });

/** Among several matches, the lowest priority value wins. It also orders arrays, where there is no `@Order`. */
export const Priority = createAnnotation('Priority', {
  targets: ['class', 'method'],
  value: (priority: number) => priority,
});
