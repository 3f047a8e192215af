import type { ConfigurableBeanFactory } from '@vernal/core';
import { messageOf } from '@vernal/core/internal';
import type { BindingSetup } from '../arguments/argument-context.js';
import { CorsPolicy } from '../cors/cors-policy.js';
import { CrossOrigin } from '../cors/cross-origin.js';
import { recoverWith } from '../errors/error-methods.js';
import type { Exchange } from '../exchange/exchange.js';
import { type ControllerSupport, SupportBuilder } from '../handler/controller-support.js';
import type { OwnedBean } from '../handler/invocable.js';
import { prepareHandler } from '../handler/prepare-handler.js';
import { lineageOf } from '../scope/web-scopes.js';
import type { Pages } from '../view/pages.js';
import { classBeansOf, findHandlerMethods, mappingError, placeOf } from './find-handler-methods.js';
import type { HandlerMethod } from './handler-method.js';
import { RequestConditions } from './request-conditions.js';
import { findDuplicates, type Route } from './route-table.js';

export interface PreparedRoutes {
  readonly routes: readonly Route[];
  readonly handlers: readonly HandlerMethod[];
  /** For the errors of a request that has no controller. */
  readonly recover: Exchange['recover'];
  readonly faults: readonly Error[];
}

/** Prepares every handler method of a factory. It creates no bean, so the plan runs it too, for the faults alone. */
export async function prepareRoutes(
  factory: ConfigurableBeanFactory,
  setup: BindingSetup,
  pages: Pages,
): Promise<PreparedRoutes> {
  const faults = new Map<string, Error>();
  // A fault in an advice shows up once for every controller.
  const report = (error: unknown): undefined => void faults.set(messageOf(error), error as Error);
  const beans = lineageOf(factory).flatMap((owner) => classBeansOf(owner).map((bean) => ownedBy(owner, bean)));
  const own = new Map(beans.filter((bean) => bean.factory === factory).map((bean) => [bean.name, bean]));
  const builder = new SupportBuilder(beans, setup, pages);
  const supports = new Map<OwnedBean, ControllerSupport | undefined>();
  const handlers = findHandlerMethods(factory, report);
  const routes: Route[] = [];

  for (const handler of handlers) {
    const bean = own.get(handler.beanName)!;
    if (!supports.has(bean)) supports.set(bean, await builder.build(bean).catch(report));
    const support = supports.get(bean);
    const steps = support && (await prepareHandler(handler, bean, support, pages).catch(report));
    if (!steps) continue;
    const { model, method, mapping, parameters } = handler;
    try {
      const bodyOptional = parameters.some(({ source, required }) => source === 'body' && !required);
      const conditions = new RequestConditions(mapping, bodyOptional);
      const shared = {
        conditions,
        steps,
        recover: recoverWith(support.errorMethods),
        cors: corsOf(handler),
        place: placeOf(model, method),
      };
      routes.push(...mapping.patterns.map((pattern) => ({ pattern, ...shared })));
    } catch (error) {
      report(mappingError(model, method, messageOf(error), error));
    }
  }
  const general = await builder.build(undefined).catch(report);
  const recover = general && recoverWith(general.errorMethods);
  return { routes, handlers, recover, faults: [...faults.values(), ...findDuplicates(routes)] };
}

function ownedBy(factory: ConfigurableBeanFactory, bean: Omit<OwnedBean, 'factory'>): OwnedBean {
  const { name, type, model, annotations, scope, location, dependencies } = bean;
  return { factory, name, type, model, annotations, scope, location, dependencies };
}

function corsOf({ model, method, mapping }: HandlerMethod): CorsPolicy | undefined {
  const shared = model.annotations.get(CrossOrigin);
  const own = method.annotations.get(CrossOrigin);
  return shared || own ? new CorsPolicy({ ...shared, ...own }, mapping.methods) : undefined;
}
