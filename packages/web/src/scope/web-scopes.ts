import {
  ApplicationContext,
  type BeanFactoryPostProcessor,
  Component,
  type ConfigurableBeanFactory,
  createAnnotation,
  Import,
  Lifecycle,
  VernalError,
} from '@vernal/core';
import type { ClassBean } from '../mapping/find-handler-methods.js';
import { BeanStore } from './bean-store.js';
import { RequestScope, WebSocketScope } from './request-scope.js';
import { SessionScope } from './session-scope.js';

const sessionScopes = new WeakMap<ConfigurableBeanFactory, SessionScope>();

/** A factory and those of its context's ancestors, nearest first. */
export function lineageOf(factory: ConfigurableBeanFactory): ConfigurableBeanFactory[] {
  const { parent } = factory.getBean(ApplicationContext);
  return [factory, ...(parent ? lineageOf(parent.beanFactory) : [])];
}

export function sessionScopesOf(factory: ConfigurableBeanFactory): SessionScope[] {
  return lineageOf(factory).flatMap((owner) => sessionScopes.get(owner) ?? []);
}

@Component('vernal.web.scopes')
export class WebScopesPostProcessor implements BeanFactoryPostProcessor {
  postProcessBeanFactory(factory: ConfigurableBeanFactory): void {
    const depth = lineageOf(factory).length - 1;
    const session = new SessionScope(factory, depth === 0 ? 'bean:' : `bean${depth}:`);
    const application = new BeanStore();
    sessionScopes.set(factory, session);
    factory.registerScope('request', new RequestScope());
    factory.registerScope('session', session);
    factory.registerScope('globalSession', session);
    factory.registerScope('application', application);
    factory.registerScope('websocket', new WebSocketScope());

    // It stops last of all, and so before any singleton that an application bean depends on is destroyed.
    const lifecycle: Lifecycle = {
      start() {},
      stop: () => application.destroy(factory.logger),
      getPhase: () => -(2 ** 31),
    };
    factory.registerSingleton('vernal.web.applicationScope', lifecycle, Lifecycle);
    factory.addPlanCheck({
      checkPlan: async (report) => {
        for (const bean of factory.getBeanDefinitionNames().map((name) => factory.describeBean(name))) {
          if (bean.scope !== 'session' && bean.scope !== 'globalSession') continue;
          if (bean.model) await session.admit(bean as ClassBean).catch((error: Error) => report.fault(error));
          else
            report.fault(
              new VernalError(
                'SESSION_BEAN_INVALID',
                `The session-scoped bean '${bean.name}' must declare a class as its type.`,
              ),
            );
        }
      },
    });
  }
}

/** Gives a root context the web scopes, for its beans that a child context with `@EnableWebMvc()` uses. */
export const EnableWebScopes = createAnnotation('EnableWebScopes', {
  targets: ['class'],
  value: () => true,
  implies: () => [Import(WebScopesPostProcessor)],
});
