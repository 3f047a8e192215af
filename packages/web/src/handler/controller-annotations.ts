import {
  type AnnotationKey,
  type Class,
  Component,
  createAnnotation,
  type Annotation,
  type StereotypeDecorator,
} from '@vernal/core';
import { ResponseBody } from '../mapping/mapping-annotations.js';
import { WEB_MVC } from '../mapping/web-mvc-capability.js';

/** Which controllers an advice applies to: those that match either list. The default is all. */
export interface ControllerAdviceOptions {
  readonly assignableTypes?: readonly Class[];
  readonly annotations?: readonly AnnotationKey[];
}

type Advice = Annotation<ControllerAdviceOptions, [options?: ControllerAdviceOptions], StereotypeDecorator>;

/** A component whose `@ExceptionHandler`, `@ModelAttribute` and `@InitBinder` methods serve many controllers. */
export const ControllerAdvice = createAnnotation('ControllerAdvice', {
  targets: ['class'],
  requires: WEB_MVC,
  value: (options: ControllerAdviceOptions = {}) => options,
  implies: () => [Component()],
}) as Advice;

/** A `@ControllerAdvice` whose exception handlers return the body of the reply. */
export const RestControllerAdvice = createAnnotation('RestControllerAdvice', {
  targets: ['class'],
  value: (options: ControllerAdviceOptions = {}) => options,
  implies: (options) => [ControllerAdvice(options), ResponseBody()],
}) as Advice;

/** Replies in place of a handler that threw one of these classes. The default is the class of the first parameter. */
export const ExceptionHandler = createAnnotation('ExceptionHandler', {
  targets: ['method'],
  requires: WEB_MVC,
  value: (...classes: Class[]) => classes,
});

/** Calls a method with the `DataBinder` of each form or body that is bound, or only of those with these names. */
export const InitBinder = createAnnotation('InitBinder', {
  targets: ['method'],
  requires: WEB_MVC,
  value: (...names: string[]) => names,
});
