import type { ClassModel, MethodModel, ParameterModel } from '@vernal/core';
import type { PathPattern } from '../path/path-pattern.js';

/** A class's mapping and a method's, combined. An empty list is no condition. */
export interface RequestMappingInfo {
  readonly patterns: readonly PathPattern[];
  readonly methods: readonly string[];
  readonly params: readonly string[];
  readonly headers: readonly string[];
  readonly consumes: readonly string[];
  readonly produces: readonly string[];
}

/**
 * Where an argument comes from. `model` is a form or query bound to an object, `context` is something of Vernal's own
 * such as `Model` or the request, and `custom` is left to a `HandlerMethodArgumentResolver`.
 */
export type ArgumentSource =
  'path' | 'query' | 'header' | 'cookie' | 'body' | 'part' | 'model' | 'session' | 'attribute' | 'context' | 'custom';

export interface HandlerParameter {
  readonly source: ArgumentSource;
  /** The name in the request, the model or the session. */
  readonly name: string;
  readonly required: boolean;
  readonly defaultValue: string | undefined;
  /** The Standard Schema given to `@RequestBody`. */
  readonly schema: { readonly '~standard': unknown } | undefined;
  /** Whether the source was inferred, for want of an annotation. An argument resolver may then still claim it. */
  readonly implicit: boolean;
  readonly parameter: ParameterModel;
}

/** A mapped method of a controller, as it is known before any bean exists. */
export interface HandlerMethod {
  readonly beanName: string;
  readonly model: ClassModel;
  readonly method: MethodModel;
  readonly mapping: RequestMappingInfo;
  readonly parameters: readonly HandlerParameter[];
  /** Whether it returns a body, not a view. */
  readonly responseBody: boolean;
  /** From `@ResponseStatus`. */
  readonly status: number | undefined;
}
