import type { Annotated, ClassRecord } from '../annotations/annotation-store.js';
import { Annotations } from '../annotations/annotations.js';
import type { Class, FieldDescription, MethodDescription, ParameterDescription } from '../types/description.js';
import type { SourceLocation } from '../types/location.js';
import { isPromiseType } from '../types/match-type.js';
import type { FieldModel, MethodModel, ParameterModel } from './class-model.js';

/** The class whose members are being laid over those of its parent. */
export interface Layer {
  readonly class: Class;
  readonly record: ClassRecord | undefined;
  /** Its source file, if it is described. */
  readonly file: string | undefined;
}

const ASYNC_ITERABLES = new Set(
  ['AsyncGenerator', 'AsyncIterable', 'AsyncIterableIterator', 'AsyncIterator'].map((name) => `global#${name}`),
);

export function mergeParameters(
  parameters: readonly ParameterDescription[],
  own: Annotated | undefined,
  inherited: readonly ParameterModel[] | undefined,
): ParameterModel[] {
  return parameters.map((parameter, index) => ({
    name: parameter.name,
    type: parameter.type,
    optional: parameter.optional,
    hasDefault: parameter.hasDefault,
    rest: parameter.rest,
    line: parameter.line,
    doc: parameter.doc,
    index,
    annotations: Annotations.merge(own?.parameters[index], inherited?.[index]?.annotations),
  }));
}

export function mergeFields(
  layer: Layer,
  own: readonly FieldDescription[],
  inherited: readonly FieldModel[],
): FieldModel[] {
  return overlay(own, inherited, (field, parent) => {
    const annotated = annotatedMember(layer, field);
    // A field is one slot however often it is declared, so it keeps every annotation of its parent.
    if (parent && !annotated) return { ...parent, type: layer.file ? field.type : parent.type };
    return {
      ...field,
      annotations: Annotations.merge(annotated?.own, parent?.annotations),
      declaringClass: layer.class,
      location: locate(layer, field.line),
    };
  });
}

export function mergeMethods(
  layer: Layer,
  own: readonly MethodDescription[],
  inherited: readonly MethodModel[],
): MethodModel[] {
  return overlay(own, inherited, (method, parent) => {
    const holder = (method.static ? layer.class : layer.class.prototype) as object;
    const body: unknown = Object.getOwnPropertyDescriptor(holder, method.name)?.value;
    if (parent && body === undefined) {
      // Not an override: the method of a generic parent, described again with its type arguments applied.
      const parameters = parent.parameters.map((parameter, index) => ({
        ...parameter,
        type: method.parameters?.[index]?.type ?? parameter.type,
      }));
      return { ...parent, parameters, returns: method.returns };
    }
    const annotated = annotatedMember(layer, method);
    // An override that plain `tsc` left without types still has those of the method that it overrides.
    const typed = parent && !layer.file && !annotated ? parent : method;
    return {
      // Spelt out: descriptions come in many shapes, and spreading those is slow.
      name: typed.name,
      returns: typed.returns,
      visibility: typed.visibility,
      static: typed.static,
      line: typed.line,
      doc: typed.doc,
      calls: typed.calls,
      abstract: method.abstract,
      parameters: mergeParameters(typed.parameters ?? [], annotated, parent?.parameters),
      result: resultOf(typed, body),
      described: layer.file !== undefined || (typed === parent && parent.described),
      annotations: Annotations.merge(annotated?.own, parent?.annotations),
      declaringClass: layer.class,
      location: locate(layer, method.line),
    };
  });
}

function overlay<D extends FieldDescription | MethodDescription, M extends D>(
  own: readonly D[],
  inherited: readonly M[],
  merge: (member: D, parent: M | undefined) => M,
): M[] {
  if (inherited.length === 0) return own.map((member) => merge(member, undefined));
  const keyOf = (member: D): string => (member.static ? `static ${member.name}` : member.name);
  const members = new Map(inherited.map((member) => [keyOf(member), member]));
  for (const member of own) members.set(keyOf(member), merge(member, members.get(keyOf(member))));
  return [...members.values()];
}

function annotatedMember(layer: Layer, member: FieldDescription | MethodDescription): Annotated | undefined {
  return (member.static ? layer.record?.statics : layer.record?.members)?.get(member.name);
}

function locate(layer: Layer, line: number | undefined): SourceLocation | undefined {
  return layer.file === undefined ? undefined : { file: layer.file, line };
}

function resultOf({ returns }: MethodDescription, body: unknown): MethodModel['result'] {
  const tag = (body as { [Symbol.toStringTag]?: string } | undefined)?.[Symbol.toStringTag];
  if (tag === 'AsyncFunction' || isPromiseType(returns)) return 'promise';
  const iterable = returns.kind === 'object-type' && ASYNC_ITERABLES.has(returns.id ?? '');
  return tag === 'AsyncGeneratorFunction' || iterable ? 'async-iterable' : 'value';
}
