import { VernalError } from '../errors/vernal-error.js';
import { recordAnnotation } from './annotation-store.js';

/** What an annotation can be put on. An accessor counts as a field. */
export type AnnotationTarget = 'class' | 'method' | 'field' | 'parameter';

/** Something that a package does for an annotation. A start fails if a bean needs one that nothing has claimed. */
export interface Capability {
  /** What is missing, as it reads in a sentence: `transaction management`. */
  readonly name: string;
  /** What the user should do to get it. */
  readonly remedy: string;
}

type Decorator = (target: object, member?: string | symbol, detail?: PropertyDescriptor | number) => void;

/** What calling an annotation returns. */
export interface AnnotationDecorator extends Decorator {
  readonly vernalDecorator?: 'annotation';
}

/** What calling a stereotype returns. The compile step indexes the classes that carry one. */
export interface StereotypeDecorator extends Decorator {
  readonly vernalDecorator?: 'stereotype';
}

/** How an annotation behaves. */
export interface AnnotationOptions<V> {
  /** Where it may stand. Anywhere else is an error when the class is defined. The default is anywhere. */
  readonly targets?: readonly AnnotationTarget[];
  /** Whether it passes to subclasses and to overriding methods. The default is true. */
  readonly inherited?: boolean;
  /** Whether it may stand twice in one place. The default is false. */
  readonly repeatable?: boolean;
  /** What must be present for it to have any effect. */
  readonly requires?: Capability;
  /** Further annotations that it stands for, like Java's meta-annotations. */
  readonly implies?: (value: V) => readonly (AnnotationDecorator | StereotypeDecorator)[];
}

/** An annotation as a key to look it up by. `V` is the value that it records. */
export interface AnnotationKey<V = unknown> {
  readonly annotationName: string;
  readonly options: Omit<AnnotationOptions<never>, 'implies'>;
  /** Never set: it only carries the type. */
  readonly valueType?: V;
}

/** An annotation: call it to decorate, or use it as a key. */
export interface Annotation<
  V = unknown,
  A extends unknown[] = [value?: V],
  D = AnnotationDecorator,
> extends AnnotationKey<V> {
  (...args: A): D;
}

/**
 * Makes an annotation. It only records its value; whatever reads it gives it meaning.
 *
 * ```ts
 * const Audited = createAnnotation<{ action: string }>('Audited', { targets: ['method'] });
 * ```
 */
export function createAnnotation<V, A extends unknown[]>(
  name: string,
  options: AnnotationOptions<V> & { readonly value: (...args: A) => V },
): Annotation<V, A>;
export function createAnnotation<V = undefined>(
  name: string,
  options?: AnnotationOptions<V | undefined>,
): Annotation<V | undefined, [value?: V]>;
export function createAnnotation(
  name: string,
  options: AnnotationOptions<unknown> & { readonly value?: (...args: unknown[]) => unknown } = {},
): Annotation<unknown, unknown[]> {
  const annotation = (...args: unknown[]): AnnotationDecorator => {
    if (isDecoratorCall(args)) {
      const message = `@${name} on ${String(args[1] ?? 'a constructor parameter')} must be called: write @${name}().`;
      throw new VernalError('ANNOTATION_MISUSED', message);
    }
    const value = options.value ? options.value(...args) : args[0];
    return (target, member, detail) => {
      if (typeof member === 'object' && member !== null) {
        throw new VernalError(
          'ANNOTATION_MISUSED',
          `@${name}() was applied as a standard decorator. Set "experimentalDecorators": true in tsconfig.json.`,
        );
      }
      if (options.implies) for (const implied of options.implies(value)) implied(target, member, detail);
      recordAnnotation({ key: annotation, value }, target, member, detail);
    };
  };
  annotation.annotationName = name;
  annotation.options = options;
  return annotation;
}

/** Whether these are the arguments of a member's or parameter's decorator, as when the parentheses were forgotten. */
function isDecoratorCall(args: readonly unknown[]): boolean {
  if (args.length !== 3) return false;
  const [target, member, detail] = args;
  const isHolder =
    typeof target === 'function' || (Object(target) === target && Object.hasOwn(target as object, 'constructor'));
  const isMember =
    typeof member === 'string' &&
    (detail === undefined || (typeof detail === 'object' && 'enumerable' in Object(detail)));
  return isHolder && (isMember || typeof detail === 'number');
}
