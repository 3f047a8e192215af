import { createAnnotation } from '@vernal/core';
import type { Seconds } from '../config/web-options.js';
import type { RequestMethod } from '../mapping/mapping-annotations.js';
import { WEB_MVC } from '../mapping/web-mvc-capability.js';

/** What pages of other origins may do. */
export interface CorsOptions {
  /** Such as `https://shop.example` or `https://*.example`. The default, `*`, is any, which rules out credentials. */
  readonly allowedOrigins?: readonly string[];
  /** The default is the handler's own methods, or for a path GET, HEAD and POST. */
  readonly allowedMethods?: readonly (RequestMethod | '*')[];
  /** The default is any. */
  readonly allowedHeaders?: readonly string[];
  readonly exposedHeaders?: readonly string[];
  readonly allowCredentials?: boolean;
  /** How long a browser may keep the answer to a preflight. The default is 30 minutes. */
  readonly maxAge?: Seconds;
}

/** Lets pages of other origins call a handler, or all those of a controller. A string or an array alone is the origins. */
export const CrossOrigin = createAnnotation('CrossOrigin', {
  targets: ['class', 'method'],
  requires: WEB_MVC,
  value: (given: string | readonly string[] | CorsOptions = {}): CorsOptions =>
    typeof given === 'string' || Array.isArray(given) ? { allowedOrigins: [given].flat() } : (given as CorsOptions),
});
