import type { AdvisedObject, ClassModel, TypeDescription } from '@vernal/core';
import type { Candidate } from './compile-pointcut.js';
import type { Subject } from './match-type-pattern.js';

/** `declared` is the type that the bean's definition gives it, and `introduced` what `@DeclareParents` adds. */
export function toCandidate(
  { model, beanName, lifecycleMethods }: AdvisedObject,
  declared?: TypeDescription,
  introduced: readonly TypeDescription[] = [],
): Candidate {
  const classes: Subject[] = [];
  for (let link: ClassModel | undefined = model; link; link = link.parent)
    classes.push({ type: link.type, model: link });
  const target = declared && declared !== model.type ? [classes[0]!, { type: declared }] : [classes[0]!];
  const self = introduced.length > 0 ? [...target, ...introduced.map((type) => ({ type }))] : target;
  return { model, beanName, lifecycleMethods, classes, target, self };
}
