import { ApplicationContext, type ConfigurableBeanFactory, type Logger, type TypeKey } from '@vernal/core';
import { Codec, toType } from '@vernal/core/internal';
import { ModelAttribute, SessionAttributes } from '../arguments/argument-annotations.js';
import { HandlerMethodArgumentResolver } from '../arguments/argument-resolver.js';
import { findConversions } from '../arguments/converter.js';
import { WebMvcConfigurer } from '../config/web-mvc-configurer.js';
import { contextPathOf, type Limits, limitsOf, WebOptions } from '../config/web-options.js';
import { CorsPolicy } from '../cors/cors-policy.js';
import { ErrorReplies } from '../errors/error-replies.js';
import { HandlerExceptionResolver } from '../errors/handler-exception-resolver.js';
import { ExpressApp } from '../exchange/express-app.js';
import { Filter } from '../filter/filter.js';
import { Middleware } from '../filter/middleware.js';
import { watchLayers } from '../filter/watch-layers.js';
import { HandlerInterceptor } from '../handler/handler-interceptor.js';
import { InterceptorChain } from '../handler/interceptor-chain.js';
import { DefaultLocaleResolver } from '../locale/default-locale-resolver.js';
import { LocaleResolver } from '../locale/locale-resolver.js';
import { HandlerMapping } from '../mapping/handler-mapping.js';
import type { HandlerMethod } from '../mapping/handler-method.js';
import { prepareRoutes } from '../mapping/prepare-routes.js';
import { findDuplicates, type Route } from '../mapping/route-table.js';
import { BeanNameUrlHandlerMapping, pathNamedBeans } from '../mapping/url-handler-mappings.js';
import { viewRoute } from '../mapping/view-route.js';
import { PathPattern } from '../path/path-pattern.js';
import { ResourceHandler } from '../resource/resource-handler.js';
import { lineageOf, sessionScopesOf } from '../scope/web-scopes.js';
import { SessionManager } from '../session/session-manager.js';
import { SessionStore } from '../session/session-store.js';
import { InternalResourceViewResolver } from '../view/internal-resource-view-resolver.js';
import { Pages } from '../view/pages.js';
import { ViewResolver } from '../view/view.js';
import { ViewContributor } from '../view/view-contributor.js';
import { WebSocketEndpoints } from '../websocket/websocket-endpoints.js';
import { Router, type RouterParts } from './router.js';

/** All that serves the requests of one context. */
export interface Assembly {
  readonly factory: ConfigurableBeanFactory;
  readonly logger: Logger;
  readonly contextPath: string;
  readonly limits: Limits;
  readonly uploadLocation: string | undefined;
  readonly express: ExpressApp;
  readonly hasMiddleware: boolean;
  readonly filters: readonly Filter[];
  readonly router: Router;
  readonly errors: ErrorReplies;
  readonly sessions: SessionManager;
  readonly localeResolver: LocaleResolver;
  readonly webSockets: WebSocketEndpoints;
}

/** Gathers the beans that take part in serving requests, once they all exist. */
export async function assemble(factory: ConfigurableBeanFactory): Promise<Assembly> {
  const all = <T>(type: TypeKey<T>): Promise<T[]> => factory.getOrderedBeans(type);
  const one = async <T>(type: TypeKey<T>): Promise<T | undefined> =>
    lineageOf(factory).some((owner) => owner.getBeanNamesForType(type).length > 0)
      ? factory.getBeanAsync(type)
      : undefined;
  const logger = factory.logger.named('vernal.web');
  const options = (await one(WebOptions)) ?? {};
  const limits = limitsOf(options);
  const configurers = await all(WebMvcConfigurer);
  const messages = factory.getBean(ApplicationContext);
  const pages = new Pages(withDefaultResolver(await all(ViewResolver), options), await all(ViewContributor), messages);

  const setup = {
    limits,
    conversions: findConversions(lineageOf(factory)),
    resolvers: await all(HandlerMethodArgumentResolver),
  };
  const prepared = await prepareRoutes(factory, setup, pages);
  const registered = register(configurers, await all(HandlerInterceptor), options, pages);
  const routes = [...prepared.routes, ...registered.routes];
  const [fault] = [...prepared.faults, ...(registered.routes.length > 0 ? findDuplicates(routes) : [])];
  if (fault) throw fault;
  const mappings = withBeanNameMapping(await all(HandlerMapping), factory);

  const scopes = sessionScopesOf(factory);
  const codec = await learnSessionTypes(prepared.handlers, configurers);
  const sessions = new SessionManager(options.session, await one(SessionStore), codec, logger, async (session) => {
    for (const scope of scopes) await scope.destroyBeans(session);
  });
  return {
    factory,
    logger,
    limits,
    sessions,
    contextPath: contextPathOf(options),
    uploadLocation: options.uploadLocation,
    ...configureExpress(await all(Middleware), configurers, options),
    filters: await all(Filter),
    router: new Router({ ...registered, routes, recover: prepared.recover, mappings, pages }),
    errors: new ErrorReplies(await all(HandlerExceptionResolver), pages, messages, logger),
    localeResolver: (await one(LocaleResolver)) ?? new DefaultLocaleResolver(options.locale),
    webSockets: registered.webSockets,
  };
}

function register(
  configurers: readonly WebMvcConfigurer[],
  interceptorBeans: readonly HandlerInterceptor[],
  options: WebOptions,
  pages: Pages,
): Pick<RouterParts, 'routes' | 'resources' | 'cors' | 'interceptors' | 'webSockets'> {
  const routes: Route[] = [];
  const resources: ResourceHandler[] = [];
  const cors: RouterParts['cors'][number][] = [];
  const added: ReturnType<typeof entryFor>[] = [];
  const webSockets = new WebSocketEndpoints();
  for (const configurer of configurers) {
    configurer.addInterceptors?.({ addInterceptor: (interceptor, paths) => added.push(entryFor(interceptor, paths)) });
    configurer.addCorsMappings?.({
      addMapping: (pattern, given = {}) =>
        cors.push({ pattern: new PathPattern(pattern), policy: new CorsPolicy(given) }),
    });
    configurer.addResourceHandlers?.({
      addResourceHandler: (pattern, given) => resources.push(new ResourceHandler(pattern, given)),
    });
    configurer.addViewControllers?.({
      addViewController: (pattern, view) => routes.push(viewRoute(pattern, view, pages)),
    });
    configurer.registerWebSocketHandlers?.(webSockets);
  }
  const { pathPattern = '/**', locations = ['resources/static'], maxAge } = options.resources ?? {};
  resources.push(new ResourceHandler(pathPattern, { locations, maxAge }));
  const unlisted = interceptorBeans.filter((bean) => !added.some(({ interceptor }) => interceptor === bean));
  const interceptors = new InterceptorChain([...unlisted.map((bean) => entryFor(bean)), ...added]);
  for (const list of [resources, cors]) list.sort((a, b) => PathPattern.compare(a.pattern, b.pattern));
  return { routes, resources, cors, interceptors, webSockets };
}

function entryFor(
  interceptor: HandlerInterceptor,
  { urlPatterns, excludePatterns }: HandlerInterceptor = interceptor,
): ConstructorParameters<typeof InterceptorChain>[0][number] {
  return { interceptor, urlPatterns, excludePatterns };
}

function withDefaultResolver(resolvers: readonly ViewResolver[], { views }: WebOptions): readonly ViewResolver[] {
  if (resolvers.some((resolver) => resolver instanceof InternalResourceViewResolver)) return resolvers;
  const standard = new InternalResourceViewResolver(views);
  standard.afterPropertiesSet();
  return [...resolvers, standard];
}

function withBeanNameMapping(
  mappings: readonly HandlerMapping[],
  factory: ConfigurableBeanFactory,
): readonly HandlerMapping[] {
  if (mappings.some((mapping) => mapping instanceof BeanNameUrlHandlerMapping)) return mappings;
  if (pathNamedBeans(factory).length === 0) return mappings;
  const byName = new BeanNameUrlHandlerMapping();
  byName.setBeanFactory(factory);
  return [byName, ...mappings];
}

function configureExpress(
  middleware: readonly Middleware[],
  configurers: readonly WebMvcConfigurer[],
  { trustProxy }: WebOptions,
): Pick<Assembly, 'express' | 'hasMiddleware'> {
  const express = new ExpressApp();
  if (trustProxy) express.app.set('trust proxy', trustProxy);
  for (const handler of middleware) express.app.use(handler);
  for (const configurer of configurers) configurer.configureExpress?.(express.app);
  const hasMiddleware = middleware.length > 0 || configurers.some((configurer) => configurer.configureExpress);
  if (hasMiddleware) watchLayers(express.app.router);
  return { express, hasMiddleware };
}

/** Another process may have written a session, so the classes in it must be known before any is read. */
async function learnSessionTypes(
  handlers: readonly HandlerMethod[],
  configurers: readonly WebMvcConfigurer[],
): Promise<Codec> {
  const codec = new Codec();
  const bound = handlers.flatMap(({ parameters }) =>
    parameters.filter(({ source }) => source === 'model' || source === 'session'),
  );
  const modelMethods = [...new Set(handlers.map(({ model }) => model))]
    .filter(({ annotations }) => annotations.has(SessionAttributes))
    .flatMap(({ annotatedMethods }) => annotatedMethods)
    .filter(({ annotations }) => annotations.has(ModelAttribute));
  const types = [
    ...bound.map(({ parameter }) => parameter.type),
    ...modelMethods.map(({ returns }) => returns),
    ...configurers.flatMap((configurer) => configurer.getSessionTypes?.() ?? []).map(toType),
  ];
  for (const type of types) await codec.learn(type);
  return codec;
}
