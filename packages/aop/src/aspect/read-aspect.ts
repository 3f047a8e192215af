import type { AnnotationKey, ClassModel } from '@vernal/core';
import { placeOf } from '../advice-error.js';
import { compilePointcut, type PointcutDeclaration } from '../pointcut/compile-pointcut.js';
import { type AdviceDeclaration, parametersOf } from './advice-advisor.js';
import type { AdviceKind } from './advice-interceptors.js';
import {
  After,
  AfterReturning,
  type AfterReturningOptions,
  AfterThrowing,
  type AfterThrowingOptions,
  Around,
  Before,
  DeclareParents,
  Pointcut,
} from './annotations.js';

/** Finds a class by name, for a reference such as `Layers.service()`. */
export type FindClass = (name: string) => ClassModel | undefined;

/** Outermost first, which is Spring's order within an aspect. */
const KINDS: readonly [AdviceKind, AnnotationKey<AfterReturningOptions & AfterThrowingOptions>][] = [
  ['around', Around],
  ['before', Before],
  ['after', After],
  ['after-returning', AfterReturning],
  ['after-throwing', AfterThrowing],
];

/** The advice that a class declares with annotations, outermost first. */
export function readAdvice(model: ClassModel, aspect: () => object, findClass: FindClass): AdviceDeclaration[] {
  return KINDS.flatMap(([kind, key]) => {
    const methods = model.annotatedMethods.filter(({ annotations }) => annotations.has(key));
    // Inner advice ends first, and advice of one kind should run in the order in which it is written.
    if (kind.startsWith('after')) methods.reverse();
    return methods.map((method): AdviceDeclaration => {
      const { pointcut, argNames, returning, throwing } = method.annotations.get(key)!;
      return {
        kind,
        method,
        aspect,
        argNames,
        text: pointcut,
        outcome: returning ?? throwing,
        place: `@${key.annotationName} on ${placeOf(method, model)}`,
        find: (name) => findPointcut(name, model, findClass),
      };
    });
  });
}

/** Compiles each named pointcut, so that a malformed one is reported even if nothing refers to it. */
export function checkPointcuts(model: ClassModel, findClass: FindClass): void {
  for (const { name, annotations } of model.annotatedMethods)
    if (annotations.has(Pointcut)) compilePointcut(findPointcut(name, model, findClass)!);
}

export function findPointcut(
  reference: string,
  home: ClassModel | undefined,
  findClass: FindClass,
): PointcutDeclaration | undefined {
  const [name, className] = reference.split('.').reverse();
  const model = className === undefined || className === home?.name ? home : findClass(className);
  const method = model?.annotatedMethods.find((each) => each.name === name && each.annotations.has(Pointcut));
  if (!method) return undefined;
  const { pointcut, argNames } = method.annotations.get(Pointcut)!;
  const place = `@Pointcut on ${placeOf(method, model)}`;
  return {
    text: pointcut,
    place,
    formals: new Map(parametersOf(method, argNames, place).map((formal) => [formal.name, formal.type])),
    find: (other) => findPointcut(other, model, findClass),
  };
}

/** The first advice or introduction that the class declares, as it is named in a message. */
export function firstAdvicePlace(model: ClassModel): string | undefined {
  const method = model.annotatedMethods.find(({ annotations }) => KINDS.some(([, key]) => annotations.has(key)));
  const member = method ?? model.annotatedFields.find(({ annotations }) => annotations.has(DeclareParents));
  return member && placeOf(member, model);
}
