import type { BeanDefinition } from '@vernal/core';
import type { Element } from './element.js';

export const AUTOWIRE_MODES = ['no', 'byName', 'byType', 'constructor', 'autodetect'] as const;

export type AutowireMode = (typeof AUTOWIRE_MODES)[number];

/** What a `<beans>` element sets for the beans inside it. */
export interface Defaults {
  readonly lazyInit?: boolean;
  readonly merge?: boolean;
  readonly autowire?: AutowireMode;
  readonly candidatePatterns?: readonly string[];
  readonly initMethod?: string;
  readonly destroyMethod?: string;
}

/** A value as it was written: its classes are not loaded, and it is not merged with a parent's. */
export type DraftValue = { readonly element: Element } & (
  | { readonly kind: 'null' }
  /** The content of a `<util:properties>`, whose files are read once placeholders are known. */
  | { readonly kind: 'properties' }
  | { readonly kind: 'text'; readonly text: string; readonly type?: string }
  | { readonly kind: 'ref'; readonly name: string; readonly lookIn?: 'local' | 'parent' }
  | { readonly kind: 'idref'; readonly name: string }
  | { readonly kind: 'bean'; readonly draft: Draft }
  | { readonly kind: 'constant'; readonly field: string }
  | { readonly kind: 'list' | 'set'; readonly merge: boolean; readonly items: readonly DraftValue[] }
  | {
      readonly kind: 'map' | 'props';
      readonly merge: boolean;
      readonly entries: readonly (readonly [DraftValue, DraftValue])[];
    }
);

export interface DraftArgument {
  readonly value: DraftValue;
  readonly index?: number;
  readonly parameter?: string;
  readonly typeName?: string;
}

/** A bean as it was written. */
export interface Draft {
  readonly element: Element;
  readonly parent?: string;
  readonly abstract?: boolean;
  /** With the element that it stands on, since a class is looked for beside that element's file. */
  readonly class?: { readonly name: string; readonly element: Element };
  readonly autowire?: AutowireMode;
  /** What a child takes from its parent unless it gives its own. No key holds `undefined`. */
  readonly inherited: Pick<
    BeanDefinition,
    'scope' | 'factory' | 'type' | 'factoryBeanName' | 'factoryMethodName' | 'initMethodName' | 'destroyMethodName'
  >;
  /** What a child never takes from its parent. */
  readonly own: Pick<BeanDefinition, 'lazyInit' | 'primary' | 'fallback' | 'autowireCandidate' | 'dependsOn'>;
  readonly qualifiers: NonNullable<BeanDefinition['qualifiers']>;
  readonly arguments: readonly DraftArgument[];
  readonly properties: ReadonlyMap<string, DraftValue>;
  /** The bean that each `<lookup-method>` returns, by method. */
  readonly lookups: ReadonlyMap<string, string>;
}

/** A draft that has nothing but what is given. */
export function draftOf(element: Element, given: Partial<Draft>): Draft {
  const empty = { inherited: {}, own: {}, qualifiers: [], arguments: [], properties: new Map(), lookups: new Map() };
  return { element, ...empty, ...given };
}

/** The object without the keys that hold `undefined`, so that spreading it overrides only what it sets. */
export function defined<T extends object>(object: T): T {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as T;
}
