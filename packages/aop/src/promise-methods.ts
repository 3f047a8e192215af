import type { AdvisedObject, AnnotationKey, MethodModel, PlanCheck } from '@vernal/core';
import { isSelectable } from '@vernal/core/internal';
import { AopConfigError, placeOf } from './advice-error.js';

// The rules that caching and retry share: their annotations stand on instance methods that return a promise, or on a
// class, where they select such methods.

export function isAnnotated({ model }: AdvisedObject, keys: readonly AnnotationKey[]): boolean {
  return keys.some(
    (key) => model.annotations.has(key) || model.annotatedMethods.some(({ annotations }) => annotations.has(key)),
  );
}

/** The annotations that govern the method: its own if it has one of these, or else its class's. */
export function governingAnnotations(
  method: MethodModel,
  object: AdvisedObject,
  keys: readonly AnnotationKey[],
): MethodModel['annotations'] | undefined {
  const own = keys.find((key) => method.annotations.has(key));
  if (own && method.result !== 'promise') {
    throw new AopConfigError(
      `@${own.annotationName}() on ${placeOf(method, object.model)} needs a method that returns a promise.\n\n` +
        'Make the method async.',
    );
  }
  if (own) return method.annotations;
  const { annotations } = object.model;
  const selected = method.result === 'promise' && keys.some((key) => annotations.has(key));
  return selected && isSelectable(method, object) ? annotations : undefined;
}

/** Stops the start where one of these annotations would do nothing. */
export function weavableCheck(keys: readonly AnnotationKey[]): PlanCheck {
  return {
    checkBean({ model, name }, report) {
      const refuse = (key: AnnotationKey, place: string, problem: string): void =>
        report.fault(new AopConfigError(`@${key.annotationName}() on ${place} would do nothing: ${problem}.`));
      for (const key of keys) {
        for (const method of model.annotatedMethods)
          if (method.static && method.annotations.has(key))
            refuse(key, placeOf(method), 'a static method cannot be woven');
        for (const field of model.annotatedFields) {
          // A repository implements an abstract property as a method, with the property's annotations.
          if (field.annotations.has(key) && !model.methods.some((method) => method.name === field.name))
            refuse(key, placeOf(field), 'only a method can be woven, and this is a property');
        }
        const selects = (method: MethodModel): boolean =>
          method.result === 'promise' && isSelectable(method, { model, beanName: name });
        if (model.annotations.has(key) && !model.methods.some(selects))
          refuse(key, model.name, 'it has no public method that returns a promise and can be advised');
      }
    },
  };
}
