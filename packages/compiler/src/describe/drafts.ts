import type { Symbol as CheckerSymbol } from '@typescript/native/sync';
import type { ObjectType } from '@vernal/core/internal';

/** On a class's type: its symbol. How the class is reached depends on where the description is printed. */
export const CLASS = Symbol('class');
/** On a data type: reads its members. The printer asks breadth first, so an endless type cannot trap the reader. */
export const SHAPE = Symbol('shape');

export type Shape = Pick<ObjectType, 'properties' | 'index' | 'doc'>;

export type Draft<T> = { -readonly [K in keyof T]: T[K] };

/** An object type before it is printed. */
export type ObjectDraft = Draft<ObjectType> & { [CLASS]?: CheckerSymbol; [SHAPE]?: () => Shape };

/** How much is said of a type besides its identity. */
export interface Detail {
  /** Whether data types get their members. */
  readonly shape: boolean;
  /** How many rounds of supertypes are listed: the type's own, then those of their arguments. */
  readonly supertypes: number;
}

export const IDENTITY: Detail = { shape: false, supertypes: 0 };
export const DATA: Detail = { shape: true, supertypes: 0 };
/** For what may become a bean, or be bound. */
export const FULL: Detail = { shape: true, supertypes: 2 };
