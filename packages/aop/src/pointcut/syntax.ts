// The operators, which pointcuts and type patterns share.

export interface Junction<T> {
  readonly kind: 'and' | 'or';
  readonly left: T;
  readonly right: T;
}

export interface Negation<T> {
  readonly kind: 'not';
  readonly operand: T;
}

/** In a list, stands for any number of items. */
export const ANY_NUMBER = '..';

/** `@Audited` or `!@Audited` in a signature or a type pattern. */
export interface AnnotationPattern {
  readonly name: string;
  readonly negated: boolean;
}

/** A name such as `Account`, `*Service+`, `billing..*`, `Page<Owner>` or `string[]`. */
export interface NamePattern {
  readonly kind: 'name';
  /** The parts between dots. Two dots in a row give an `ANY_NUMBER`. */
  readonly path: readonly string[];
  readonly subtypes: boolean;
  readonly args: readonly TypePattern[] | undefined;
  readonly dimensions: number;
  readonly annotations: readonly AnnotationPattern[];
  readonly position: number;
}

export type TypePattern = NamePattern | Junction<TypePattern> | Negation<TypePattern>;

export type ParameterPatterns = readonly (TypePattern | typeof ANY_NUMBER)[];

export interface Execution {
  readonly kind: 'execution';
  readonly annotations: readonly AnnotationPattern[];
  /** Whether the method must return a promise, must not, or may do either. */
  readonly async: boolean | undefined;
  readonly returns: TypePattern;
  readonly owner: TypePattern | undefined;
  readonly name: string;
  readonly parameters: ParameterPatterns;
}

export interface Reference {
  readonly kind: 'reference';
  readonly name: string;
  readonly args: ParameterPatterns;
  readonly position: number;
}

export type PointcutNode =
  | Junction<PointcutNode>
  | Negation<PointcutNode>
  | Execution
  | Reference
  | { readonly kind: 'within' | 'this' | 'target'; readonly type: TypePattern }
  | { readonly kind: 'args'; readonly parameters: ParameterPatterns; readonly position: number }
  | { readonly kind: 'bean'; readonly name: string }
  | { readonly kind: '@annotation' | '@within' | '@target'; readonly name: string; readonly position: number };
