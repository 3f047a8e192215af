import {
  type ApplicationEventPublisher,
  type BeanFactoryPostProcessor,
  Component,
  type ConfigurableBeanFactory,
  createAnnotation,
  Import,
  SmartInitializingSingleton,
  type TypeKey,
} from '@vernal/core';
import { Filter, HandlerExceptionResolver, HandlerMethodArgumentResolver, ViewContributor } from '@vernal/web';
import { WEB_MVC } from '@vernal/web/internal';
import { AuditTrail } from '../audit/audit-trail.js';
import { AuthenticationManager } from '../authentication/authentication-manager.js';
import { Authorizer } from '../authorization/authorizer.js';
import { DefaultAuthenticationManager } from '../configuration/default-authentication-manager.js';
import { JwtDecoder } from '../jwt/jwt.js';
import { checkChains } from './chain/check-chains.js';
import { HttpSecurity } from './chain/http-security.js';
import { type Chain, SecurityFilterChain } from './chain/security-filter-chain.js';
import { Identifier } from './filter/identify.js';
import { Refusals } from './filter/refusals.js';
import { type Installation, SecurityFilter } from './filter/security-filter.js';
import { SecurityArguments } from './handlers/security-arguments.js';
import { SecurityViewVariables } from './handlers/security-view-variables.js';
import { LoginEndpoints } from './login/login-endpoints.js';
import { SecurityContextRepository, SessionLogins } from './login/security-context-repository.js';
import { misconfigured } from './rules/request-matcher.js';
import { WEB_SECURITY } from './web-security-capability.js';

/** As in Spring Boot. A `Filter` bean with a lower `@Order` runs before security. */
const SECURITY_FILTER_ORDER = -100;

@Component('vernal.webSecurityPostProcessor')
export class WebSecurityPostProcessor implements BeanFactoryPostProcessor {
  /** Each `HttpSecurity` that was handed out, and what it built. */
  readonly #built = new Map<HttpSecurity, Chain | undefined>();

  constructor(private readonly events: ApplicationEventPublisher) {}

  postProcessBeanFactory(factory: ConfigurableBeanFactory): void {
    const authorizer = new Authorizer(factory, new AuditTrail({ events: this.events, logger: factory.logger }));
    const logins = new SessionLogins(factory);
    const filter = new SecurityFilter(authorizer);
    const define = <T>(name: string, type: TypeKey<T>, bean: T, order?: number): void =>
      factory.registerBeanDefinition(`vernal.${name}`, { type, factory: () => bean, order });

    factory.claimCapability(WEB_SECURITY);
    factory.registerBeanDefinition('vernal.httpSecurity', {
      type: HttpSecurity,
      scope: 'prototype',
      factory: () => {
        const http: HttpSecurity = new HttpSecurity(authorizer, (chain) => this.#built.set(http, chain));
        this.#built.set(http, undefined);
        return http;
      },
    });
    if (factory.getBeanNamesForType(AuthenticationManager).length === 0) {
      define('authenticationManager', AuthenticationManager, new DefaultAuthenticationManager(factory, this.events));
    }
    define('securityFilter', Filter, filter, SECURITY_FILTER_ORDER);
    define('securityRefusals', HandlerExceptionResolver, new Refusals());
    define('securityArguments', HandlerMethodArgumentResolver, new SecurityArguments(authorizer, logins));
    define('securityViewVariables', ViewContributor, new SecurityViewVariables(authorizer));
    define('securityContextRepository', SecurityContextRepository, logins);
    define('securityInstaller', SmartInitializingSingleton, {
      afterSingletonsInstantiated: async () => filter.install(await this.#assemble(authorizer, logins)),
    });
  }

  async #assemble({ factory, audit }: Authorizer, logins: SessionLogins): Promise<Installation> {
    const chains = await this.#findChains(factory);
    const manager = await factory.getBeanAsync(AuthenticationManager);
    const isDefault = manager instanceof DefaultAuthenticationManager;
    const needsDecoder = chains.some(({ bearer }) => bearer && !bearer.decoder);
    const decoder = needsDecoder ? factory.getBeanProvider(JwtDecoder).getIfAvailable() : undefined;
    checkChains(chains, { passwords: !isDefault || manager.hasProviders(), decoder: decoder !== undefined });
    if (isDefault && chains.some(({ form, basic }) => form ?? basic)) await manager.prepare();
    return {
      chains,
      identifier: new Identifier(manager, decoder, logins, audit),
      endpoints: new LoginEndpoints(manager, logins, audit),
    };
  }

  async #findChains(factory: ConfigurableBeanFactory): Promise<Chain[]> {
    const chains = (await factory.getOrderedBeans(SecurityFilterChain)) as Chain[];
    const built = [...this.#built.values()];
    if (built.some((chain) => !chain || !chains.includes(chain)) || chains.some((chain) => !built.includes(chain))) {
      throw misconfigured(
        'An HttpSecurity was asked for, but what it built is not a SecurityFilterChain bean, so its rules would not apply.\n\n' +
          'Return http.build() from a @Bean method whose type is SecurityFilterChain, with one HttpSecurity for each chain.',
      );
    }
    if (chains.length > 0) return chains;
    const http = factory.getBean(HttpSecurity).authorizeHttpRequests((rules) => rules.anyRequest().authenticated());
    return [http.formLogin().httpBasic().build() as Chain];
  }
}

/** Installs the context's `SecurityFilterChain` beans. With none, every URL needs a login. The starter does so by itself. */
export const EnableWebSecurity = createAnnotation('EnableWebSecurity', {
  targets: ['class'],
  requires: WEB_MVC,
  value: () => true,
  implies: () => [Import(WebSecurityPostProcessor)],
});
