import {
  type Annotation,
  type AnnotationDecorator,
  createAnnotation,
  type StereotypeDecorator,
} from '../annotations/annotation.js';
import { VernalError } from '../errors/vernal-error.js';
import type { TypeKey } from '../types/type-key.js';

/** What a stereotype can be given. A string alone is the name. */
export interface ComponentOptions {
  /** The bean's name. The default is the class's name with its first letter in lower case. */
  readonly name?: string;
  /** The tokens that the class implements, in a program built without the compile step. */
  readonly provides?: readonly TypeKey[];
}

/** An annotation that makes a class a component. */
export type Stereotype = Annotation<ComponentOptions, [nameOrOptions?: string | ComponentOptions], StereotypeDecorator>;

const NO_OPTIONS: ComponentOptions = {};

function stereotype(
  name: string,
  implies?: (options: ComponentOptions) => (AnnotationDecorator | StereotypeDecorator)[],
): Stereotype {
  const value = (given: string | ComponentOptions = NO_OPTIONS): ComponentOptions => {
    if (typeof given === 'function')
      throw new VernalError('ANNOTATION_MISUSED', `@${name} must be called: write @${name}().`);
    return typeof given === 'string' ? { name: given } : given;
  };
  return createAnnotation(name, {
    targets: ['class'],
    inherited: false,
    repeatable: true,
    value,
    implies,
  }) as Stereotype;
}

/** Marks a class as a bean that scanning finds. */
export const Component: Stereotype = stereotype('Component');

/**
 * Makes a stereotype of your own, which stands for `@Component()` and the annotations given.
 *
 * ```ts
 * const UseCase = createStereotype('UseCase', Scope('prototype'));
 * ```
 */
export function createStereotype(name: string, ...implied: (AnnotationDecorator | StereotypeDecorator)[]): Stereotype {
  return stereotype(name, (options) => [...implied, Component(options)]);
}

/** A component that holds business logic. */
export const Service: Stereotype = createStereotype('Service');

/** A component that stores and finds data. */
export const Repository: Stereotype = createStereotype('Repository');

/** A component that handles web requests. */
export const Controller: Stereotype = createStereotype('Controller');

/** A component whose `@Bean` methods define further beans. One such method calling another gets the managed bean. */
export const Configuration: Stereotype = createStereotype('Configuration');
