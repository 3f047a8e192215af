import {
  type AnnotationKey,
  type BeanFactoryPostProcessor,
  Component,
  type ConfigurableBeanFactory,
  createAnnotation,
  Import,
  type PlanReport,
} from '@vernal/core';
import { ModelAttribute } from '../arguments/argument-annotations.js';
import { HandlerMethodArgumentResolver } from '../arguments/argument-resolver.js';
import { findConversions } from '../arguments/converter.js';
import { DefaultDispatcher } from '../dispatch/default-dispatcher.js';
import { ControllerAdvice, ExceptionHandler, InitBinder } from '../handler/controller-annotations.js';
import { classBeansOf, placeOf } from '../mapping/find-handler-methods.js';
import type { HandlerMethod } from '../mapping/handler-method.js';
import { RequestMapping } from '../mapping/mapping-annotations.js';
import { prepareRoutes } from '../mapping/prepare-routes.js';
import { WEB_MVC } from '../mapping/web-mvc-capability.js';
import { lineageOf, WebScopesPostProcessor } from '../scope/web-scopes.js';
import { Pages } from '../view/pages.js';
import { limitsOf } from './web-options.js';

@Component('vernal.web.mvc')
export class WebMvcPostProcessor implements BeanFactoryPostProcessor {
  postProcessBeanFactory(factory: ConfigurableBeanFactory): void {
    factory.claimCapability(WEB_MVC);
    factory.registerBeanDefinition('dispatcher', {
      beanClass: DefaultDispatcher,
      factory: () => new DefaultDispatcher(factory),
    });
    factory.addPlanCheck({ checkPlan: (report) => checkRoutes(factory, report) });
  }
}

async function checkRoutes(factory: ConfigurableBeanFactory, report: PlanReport): Promise<void> {
  const lineage = lineageOf(factory);
  const hasResolvers = lineage.some((owner) => owner.getBeanNamesForType(HandlerMethodArgumentResolver).length > 0);
  const setup = {
    limits: limitsOf({}),
    conversions: findConversions(lineage),
    resolvers: hasResolvers ? undefined : [],
  };
  const { faults, handlers } = await prepareRoutes(factory, setup, new Pages([], [], undefined));
  for (const fault of faults) report.fault(fault);
  warnOfIdleMethods(factory, handlers, report);

  const beans = factory.getBeanDefinitionNames().map((name) => factory.describeBean(name));
  for (const { name, type } of beans) {
    const isExpress =
      'id' in type && /^express(-serve-static-core)?#(RequestHandler|Router|Handler)$/.test(type.id ?? '');
    if (isExpress && !beans.some(({ dependencies }) => dependencies.includes(name))) {
      report.warn(`The bean '${name}' is never run. Declare its type as Middleware to have it serve requests.`);
    }
  }
}

/** A forgotten `@GetMapping()` or `@ControllerAdvice()` would leave these annotations with no effect. */
function warnOfIdleMethods(
  factory: ConfigurableBeanFactory,
  handlers: readonly HandlerMethod[],
  report: PlanReport,
): void {
  const controllers = new Set(handlers.map(({ beanName }) => beanName));
  for (const { name, model } of classBeansOf(factory)) {
    const served = controllers.has(name) || model.annotations.has(ControllerAdvice);
    for (const method of model.annotatedMethods) {
      const { annotations, parameters } = method;
      const supports = [ExceptionHandler, InitBinder, ModelAttribute].some((key) =>
        annotations.has(key as AnnotationKey),
      );
      const binds = parameters.some((parameter) =>
        parameter.annotations.list.some(({ key }) => key.options.requires === WEB_MVC),
      );
      if (annotations.has(RequestMapping) || (supports ? served : !binds)) continue;
      const reason = supports ? 'its class has no handlers, and is not a @ControllerAdvice()' : 'it has no mapping';
      report.warn(`No request reaches this method, since ${reason}.\n\n  ${placeOf(model, method)}`);
    }
  }
}

/** Makes a context serve its controllers, through the `Dispatcher` bean, and gives it the web scopes. */
export const EnableWebMvc = createAnnotation('EnableWebMvc', {
  targets: ['class'],
  value: () => true,
  implies: () => [Import(WebScopesPostProcessor, WebMvcPostProcessor)],
});
