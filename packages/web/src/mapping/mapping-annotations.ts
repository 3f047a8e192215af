import { type Annotation, Controller, createAnnotation, createStereotype, type Stereotype } from '@vernal/core';
import { WEB_MVC } from './web-mvc-capability.js';

/** An HTTP method that a handler can be mapped to. */
export type RequestMethod = 'GET' | 'HEAD' | 'POST' | 'PUT' | 'PATCH' | 'DELETE' | 'OPTIONS';

/** Which requests a handler takes. A string or an array alone is the path. */
export interface RequestMappingOptions {
  readonly path?: string | readonly string[];
  readonly method?: RequestMethod | readonly RequestMethod[];
  /** Conditions on the query: `name`, `!name`, `name=value` or `name!=value`. */
  readonly params?: string | readonly string[];
  /** Conditions on headers, written like `params`. */
  readonly headers?: string | readonly string[];
  /** The media types of the bodies that it reads. `!` negates one. */
  readonly consumes?: string | readonly string[];
  /** The media types that it can reply with. */
  readonly produces?: string | readonly string[];
}

type Mapping<O> = string | readonly string[] | O;
type MethodMappingOptions = Omit<RequestMappingOptions, 'method'>;
type MethodMapping = Annotation<RequestMappingOptions, [mapping?: Mapping<MethodMappingOptions>]>;

function toOptions(mapping: Mapping<RequestMappingOptions> = {}): RequestMappingOptions {
  return typeof mapping === 'string' || Array.isArray(mapping) ? { path: mapping } : (mapping as RequestMappingOptions);
}

/** Maps requests to a method. On a class, it gives what all its methods share. */
export const RequestMapping = createAnnotation('RequestMapping', {
  targets: ['class', 'method'],
  repeatable: true,
  requires: WEB_MVC,
  value: toOptions,
});

function methodMapping(name: string, method: RequestMethod): MethodMapping {
  return createAnnotation(name, {
    targets: ['method'],
    value: (mapping?: Mapping<MethodMappingOptions>): RequestMappingOptions => ({ ...toOptions(mapping), method }),
    implies: (options) => [RequestMapping(options)],
  });
}

/** Maps GET and HEAD requests to a method. */
export const GetMapping = methodMapping('GetMapping', 'GET');

/** Maps POST requests to a method. */
export const PostMapping = methodMapping('PostMapping', 'POST');

/** Maps PUT requests to a method. */
export const PutMapping = methodMapping('PutMapping', 'PUT');

/** Maps PATCH requests to a method. */
export const PatchMapping = methodMapping('PatchMapping', 'PATCH');

/** Maps DELETE requests to a method. */
export const DeleteMapping = methodMapping('DeleteMapping', 'DELETE');

/** Makes what a handler returns the body of the reply, where it would otherwise name a view. */
export const ResponseBody = createAnnotation('ResponseBody', {
  targets: ['class', 'method'],
  repeatable: true,
  value: () => true,
});

/** A controller whose handlers all return the body of the reply. */
export const RestController: Stereotype = createStereotype('RestController', Controller(), ResponseBody());

/** Sets the status of a handler's reply. On an error class, sets the status that the error leads to, and the text shown. */
export const ResponseStatus = createAnnotation('ResponseStatus', {
  targets: ['class', 'method'],
  value: (status: number, reason?: string) => ({ status, reason }),
});
