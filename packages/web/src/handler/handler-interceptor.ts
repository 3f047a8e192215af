import { type ClassModel, type MethodModel, typeOf } from '@vernal/core';
import type { Request, Response } from 'express';
import type { ModelAndView } from '../view/model.js';

/** The handler that a request has been routed to. Its annotations are on `model` and `method`. */
export interface ChosenHandler {
  readonly model: ClassModel | undefined;
  readonly method: MethodModel | undefined;
}

/** A bean that runs around handlers, in order on the way in and in reverse on the way out. Each method may be async. */
export interface HandlerInterceptor {
  /** The paths that it applies to. The default is all. */
  readonly urlPatterns?: readonly string[];
  readonly excludePatterns?: readonly string[];
  /** Anything but true ends the request with the status and headers that the response has. */
  preHandle?(request: Request, response: Response, handler: ChosenHandler): boolean | Promise<boolean>;
  /** After the handler has returned, and before the reply is written. A page's model and view can still be changed. */
  postHandle?(request: Request, response: Response, handler: ChosenHandler, page?: ModelAndView): void | Promise<void>;
  /** After the reply, whatever happened, if `preHandle` let the request through. */
  afterCompletion?(request: Request, response: Response, handler: ChosenHandler, error?: unknown): void | Promise<void>;
}

/** The token of {@link HandlerInterceptor}. */
export const HandlerInterceptor = typeOf<HandlerInterceptor>();
