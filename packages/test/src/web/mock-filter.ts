import { randomUUID } from 'node:crypto';
import { type ConfigurableBeanFactory, typeOf } from '@vernal/core';
import type { Filter, FilterChain, Request, Response } from '@vernal/web';
import { type MockUser, type RunAs, securityIsOff } from '../security/mock-user.js';

/** What a test pretends about its requests. */
export interface Pretence {
  readonly user?: MockUser;
  readonly csrf?: boolean;
}

export const PRETENCE_HEADER = 'x-vernal-test';

/** Runs before security. A request names its pretence by an unguessable key, so the port lets no other client in. */
export class MockFilter implements Filter {
  readonly #factory: ConfigurableBeanFactory;
  readonly #pretences = new Map<string, Pretence>();
  #pretend: ((pretence: Pretence, request: Request, chain: FilterChain) => Promise<void>) | undefined;

  constructor(factory: ConfigurableBeanFactory) {
    this.#factory = factory;
    factory.registerBeanDefinition('vernal.test.mockFilter', {
      type: typeOf<Filter>(),
      factory: () => this,
      order: Number.MIN_SAFE_INTEGER,
    });
  }

  /** Gives the value of the header that asks for the pretence. */
  admit(pretence: Pretence): string {
    if (!this.#pretend) throw securityIsOff();
    const key = randomUUID();
    this.#pretences.set(key, pretence);
    return key;
  }

  doFilter(request: Request, _response: Response, chain: FilterChain): void | Promise<void> {
    const pretence = this.#pretences.get(String(request.headers[PRETENCE_HEADER]));
    return pretence ? this.#pretend!(pretence, request, chain) : chain();
  }

  /** Loads what pretending needs, if the application has web security. Call it once the context has started. */
  async equip(runAs: RunAs): Promise<void> {
    if (!this.#factory.containsBean('vernal.webSecurityPostProcessor')) return;
    const { exchangeOf } = await import('@vernal/web');
    const { issueCsrfToken } = await import('@vernal/security/web/internal');
    this.#pretend = async ({ user, csrf }, request, chain) => {
      delete request.headers[PRETENCE_HEADER];
      if (csrf && !['GET', 'HEAD', 'OPTIONS'].includes(request.method)) {
        await exchangeOf(request).loadSession();
        const { headerName, token } = issueCsrfToken(exchangeOf(request));
        request.headers[headerName.toLowerCase()] = token;
      }
      await (user ? runAs(user, chain) : chain());
    };
  }
}
