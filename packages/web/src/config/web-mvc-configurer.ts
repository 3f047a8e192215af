import { type TypeKey, typeOf } from '@vernal/core';
import type { Express } from 'express';
import type { CorsOptions } from '../cors/cross-origin.js';
import type { HandlerInterceptor } from '../handler/handler-interceptor.js';
import type { ResourceOptions } from '../resource/resource-handler.js';
import type { WebSocketHandler, WebSocketOptions } from '../websocket/websocket-handler.js';

/** Takes interceptors, which run in the order in which they are added, after those that are only beans. */
export interface InterceptorRegistry {
  addInterceptor(
    interceptor: HandlerInterceptor,
    paths?: Pick<HandlerInterceptor, 'urlPatterns' | 'excludePatterns'>,
  ): void;
}

/** Takes CORS rules by path. The most specific pattern applies, unless the handler has `@CrossOrigin()`. */
export interface CorsRegistry {
  addMapping(pattern: string, options?: CorsOptions): void;
}

/** Takes folders of static files. */
export interface ResourceHandlerRegistry {
  addResourceHandler(pattern: string, options: ResourceOptions): void;
}

/** Takes pages that need no controller. */
export interface ViewControllerRegistry {
  /** The view may be a `redirect:` or a `forward:`. */
  addViewController(pattern: string, view: string): void;
}

/** Takes WebSocket handlers. */
export interface WebSocketHandlerRegistry {
  addHandler(handler: WebSocketHandler, pattern: string, options?: WebSocketOptions): void;
}

/** A bean that adds to the dispatcher as it is built. Implement only what you need. */
export interface WebMvcConfigurer {
  addInterceptors?(registry: InterceptorRegistry): void;
  addCorsMappings?(registry: CorsRegistry): void;
  addResourceHandlers?(registry: ResourceHandlerRegistry): void;
  addViewControllers?(registry: ViewControllerRegistry): void;
  registerWebSocketHandlers?(registry: WebSocketHandlerRegistry): void;
  /** For settings, locals and middleware. What it adds runs after the middleware beans. */
  configureExpress?(app: Express): void;
  /** The classes in session attributes that no controller's parameter leads to, so that any process can read them. */
  getSessionTypes?(): readonly TypeKey[];
}

/** The token of {@link WebMvcConfigurer}. */
export const WebMvcConfigurer = typeOf<WebMvcConfigurer>();
