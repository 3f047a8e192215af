import type { Annotations } from '../annotations/annotations.js';
import type {
  Class,
  FieldDescription,
  MethodDescription,
  ObjectType,
  ParameterDescription,
} from '../types/description.js';
import type { SourceLocation } from '../types/location.js';

/** A parameter of a method or constructor. Without the compile step its name is `arg0`, `arg1` and so on. */
export interface ParameterModel extends ParameterDescription {
  readonly index: number;
  readonly annotations: Annotations;
}

interface MemberModel {
  readonly annotations: Annotations;
  /** The class that declares it, or that last overrides it. */
  readonly declaringClass: Class;
  readonly location: SourceLocation | undefined;
}

/** A field or accessor. Without the compile step only accessors and annotated fields are known. */
export interface FieldModel extends FieldDescription, MemberModel {}

/** A method, with the annotations of the methods that it overrides. */
export interface MethodModel extends MethodDescription, MemberModel {
  readonly parameters: readonly ParameterModel[];
  /** What calling it gives, from its declared type or else from its `async` keyword. */
  readonly result: 'value' | 'promise' | 'async-iterable';
  /** Whether its types and parameter names come from the compile step. */
  readonly described: boolean;
}

/** All that is known of a class: its declared types and its annotations, inherited ones included. */
export interface ClassModel {
  readonly class: Class;
  /** Its name in the source, even in a minified build. */
  readonly name: string;
  /** The class as a type, with its supertypes. */
  readonly type: ObjectType;
  /** Whether the compile step described it. If not, types are those that `emitDecoratorMetadata` kept. */
  readonly described: boolean;
  readonly abstract: boolean;
  readonly location: SourceLocation | undefined;
  /** The URL of its module, if it is described. */
  readonly url: string | undefined;
  readonly parent: ClassModel | undefined;
  readonly annotations: Annotations;
  readonly parameters: readonly ParameterModel[];
  readonly constructorLocation: SourceLocation | undefined;
  /** Instance and static members, those of superclasses first. */
  readonly fields: readonly FieldModel[];
  readonly methods: readonly MethodModel[];
  /** The members that have an annotation, on themselves or on a parameter. These cost nothing when there are none. */
  readonly annotatedFields: readonly FieldModel[];
  readonly annotatedMethods: readonly MethodModel[];
  /** The names of its `#private` instance fields, inherited ones included. */
  readonly privateFields: readonly string[];
}
