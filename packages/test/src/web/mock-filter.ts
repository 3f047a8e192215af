import { randomUUID } from 'node:crypto';
import { type ConfigurableBeanFactory, typeOf } from '@vernal/core';
import type { Filter, FilterChain, Request, Response } from '@vernal/web';
import { loadRunAs, type MockUser, securityIsOff } from '../security/mock-user.js';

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
    if (!this.#factory.containsBean('vernal.webSecurityPostProcessor')) throw securityIsOff();
    const key = randomUUID();
    this.#pretences.set(key, pretence);
    return key;
  }

  doFilter(request: Request, _response: Response, chain: FilterChain): void | Promise<void> {
    const pretence = this.#pretences.get(String(request.headers[PRETENCE_HEADER]));
    return pretence ? this.#pretend(pretence, request, chain) : chain();
  }

  async #pretend({ user, csrf }: Pretence, request: Request, chain: FilterChain): Promise<void> {
    delete request.headers[PRETENCE_HEADER];
    if (csrf && !['GET', 'HEAD', 'OPTIONS'].includes(request.method)) {
      const exchange = (await import('@vernal/web')).exchangeOf(request);
      await exchange.loadSession();
      const { headerName, token } = (await import('@vernal/security/web/internal')).issueCsrfToken(exchange);
      request.headers[headerName.toLowerCase()] = token;
    }
    await (user ? (await loadRunAs(this.#factory))(user, chain) : chain());
  }
}
