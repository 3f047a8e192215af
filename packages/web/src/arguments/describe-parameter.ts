import type { ParameterModel } from '@vernal/core';
import { nonNullType } from '@vernal/core/internal';
import { isTextType } from '@vernal/validation/internal';
import type { ArgumentSource, HandlerParameter } from '../mapping/handler-method.js';
import {
  CookieValue,
  ModelAttribute,
  type NamedValue,
  PathVariable,
  RequestAttribute,
  RequestBody,
  RequestHeader,
  RequestParam,
  RequestPart,
  SessionAttribute,
} from './argument-annotations.js';
import { contextTypeOf, isFileType } from './known-types.js';

const NAMED_SOURCES: readonly (readonly [NamedValue, ArgumentSource])[] = [
  [PathVariable, 'path'],
  [RequestParam, 'query'],
  [RequestHeader, 'header'],
  [CookieValue, 'cookie'],
  [RequestPart, 'part'],
  [SessionAttribute, 'session'],
  [RequestAttribute, 'attribute'],
];

/** Decides where a parameter's value comes from, by its annotation or else by its type. */
export function describeParameter(parameter: ParameterModel): HandlerParameter {
  const { annotations, type } = parameter;
  const required = !parameter.optional && nonNullType(type) === type;
  const base = {
    name: parameter.name,
    required,
    defaultValue: undefined,
    schema: undefined,
    implicit: false,
    parameter,
  };

  for (const [annotation, source] of NAMED_SOURCES) {
    const options = annotations.get(annotation);
    if (!options) continue;
    return {
      ...base,
      source: source === 'query' && isFileType(type) ? 'part' : source,
      name: options.name ?? defaultName(parameter, source),
      required: options.defaultValue === undefined && (options.required ?? required),
      defaultValue: options.defaultValue,
    };
  }
  const body = annotations.get(RequestBody);
  if (body) return { ...base, source: 'body', schema: body.schema };
  const attribute = annotations.get(ModelAttribute);
  if (attribute) return { ...base, source: 'model', name: attribute.name ?? parameter.name };
  if (contextTypeOf(type)) return { ...base, source: 'context' };
  return { ...base, source: inferSource(parameter), implicit: true };
}

/** `userAgent` stands for the header `user-agent`. */
function defaultName({ name }: ParameterModel, source: ArgumentSource): string {
  return source === 'header' ? name.replace(/(?<=[a-z\d])[A-Z]/g, (letter) => `-${letter.toLowerCase()}`) : name;
}

function inferSource({ type: declared, annotations }: ParameterModel): ArgumentSource {
  const type = nonNullType(declared);
  // A principal, say, must never be filled in from the query because its resolver is missing.
  if (annotations.list.some(({ key }) => key.options.targets?.every((target) => target === 'parameter')))
    return 'custom';
  if (isFileType(type)) return 'part';
  if (isTextType(type)) return 'query';
  const bindable = type.kind === 'object-type' && !/^(@vernal\/[^/]+|global)#/.test(type.id ?? '');
  return bindable && (type.properties ?? type.load) ? 'model' : 'custom';
}
