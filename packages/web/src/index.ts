export {
  CookieValue,
  ModelAttribute,
  PathVariable,
  RequestAttribute,
  RequestBody,
  RequestHeader,
  RequestParam,
  RequestPart,
  SessionAttribute,
  SessionAttributes,
} from './arguments/argument-annotations.js';
export type { NamedValueOptions } from './arguments/argument-annotations.js';
export { HandlerMethodArgumentResolver } from './arguments/argument-resolver.js';
export type { MultipartFile } from './arguments/multipart-file.js';
export { Dispatcher } from './dispatch/dispatcher.js';
export { HandlerExceptionResolver } from './errors/handler-exception-resolver.js';
export { ResponseStatusError } from './errors/response-status-error.js';
export type { ResponseStatusErrorOptions } from './errors/response-status-error.js';
export { currentExchange, exchangeOf } from './exchange/web-exchange.js';
export type { DispatchType, SubmittedForm, WebExchange } from './exchange/web-exchange.js';
export { Filter } from './filter/filter.js';
export type { FilterChain } from './filter/filter.js';
export {
  DeleteMapping,
  GetMapping,
  PatchMapping,
  PostMapping,
  PutMapping,
  RequestMapping,
  ResponseBody,
  ResponseStatus,
  RestController,
} from './mapping/mapping-annotations.js';
export type { RequestMappingOptions, RequestMethod } from './mapping/mapping-annotations.js';
export type { RequestPath } from './path/request-path.js';
export type { HttpSession } from './session/http-session.js';
export { SessionStore } from './session/session-store.js';
export type { SessionFields } from './session/session-store.js';
export { ViewContributor } from './view/view-contributor.js';
export type { Request, Response } from 'express';
