import { type Annotation, createAnnotation } from '@vernal/core';
import { WEB_MVC } from '../mapping/web-mvc-capability.js';

/** Which value of the request a parameter takes. A string alone is the name. */
export interface NamedValueOptions {
  /** The default is the parameter's own name. */
  readonly name?: string;
  /** By default a parameter is required unless it has a `?` or a default value, or allows null. */
  readonly required?: boolean;
  /** Text to convert when the request has no value. */
  readonly defaultValue?: string;
}

export type NamedValue = Annotation<NamedValueOptions, [nameOrOptions?: string | NamedValueOptions]>;

function toOptions(given: string | NamedValueOptions = {}): NamedValueOptions {
  return typeof given === 'string' ? { name: given } : given;
}

function namedValue(name: string): NamedValue {
  return createAnnotation(name, { targets: ['parameter'], requires: WEB_MVC, value: toOptions });
}

/** Binds a variable of the path pattern. */
export const PathVariable = namedValue('PathVariable');

/** Binds a parameter of the query or a field of the form. */
export const RequestParam = namedValue('RequestParam');

/** Binds a header. */
export const RequestHeader = namedValue('RequestHeader');

/** Binds a cookie. */
export const CookieValue = namedValue('CookieValue');

/** Binds a part of a multipart request: a `MultipartFile`, several, text, or JSON. */
export const RequestPart = namedValue('RequestPart');

/** Gives an attribute of the session. */
export const SessionAttribute = namedValue('SessionAttribute');

/** Gives an attribute that a filter or an interceptor set on the exchange. */
export const RequestAttribute = namedValue('RequestAttribute');

/** Binds the body, checked against the parameter's type, or against a Standard Schema if one is given. */
export const RequestBody = createAnnotation('RequestBody', {
  targets: ['parameter'],
  requires: WEB_MVC,
  value: (schema?: { readonly '~standard': unknown }) => ({ schema }),
});

/**
 * On a parameter, binds the query and the form to an object, and puts it in the model; `binding: false` only takes it
 * from the model. On a method, puts the result in the model before each handler of the controller runs.
 */
export const ModelAttribute = createAnnotation('ModelAttribute', {
  targets: ['parameter', 'method'],
  requires: WEB_MVC,
  value: (given: string | { readonly name?: string; readonly binding?: boolean } = {}) =>
    typeof given === 'string' ? { name: given, binding: true } : { name: given.name, binding: given.binding ?? true },
});

/** Keeps the named attributes of the model in the session, until a handler calls `SessionStatus.setComplete()`. */
export const SessionAttributes = createAnnotation('SessionAttributes', {
  targets: ['class'],
  requires: WEB_MVC,
  value: (...names: (string | readonly string[])[]) => names.flat(),
});
