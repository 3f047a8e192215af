import { parsePath } from '@vernal/web/internal';
import { chainFor } from '../filter/security-filter.js';
import { misconfigured, Target } from '../rules/request-matcher.js';
import type { Chain } from './security-filter-chain.js';

/** Throws if any part of the chains could never take effect. */
export function checkChains(chains: readonly Chain[], available: { passwords: boolean; decoder: boolean }): void {
  chains.forEach((chain, index) => {
    const name = `The SecurityFilterChain for ${chain.description}`;
    const earlier = chains.slice(0, index).find(({ matcher }) => matcher.covers(chain.matcher));
    if (earlier) {
      throw misconfigured(
        `${name} is never used, because the one for ${earlier.description} comes first.\n\n` +
          'Narrow the first with securityMatcher(…), or sort them with @Order(…).',
      );
    }
    if ((chain.form ?? chain.basic) && !available.passwords) {
      throw misconfigured(
        `${name} takes passwords, but nothing can check them.\n\nDefine a UserDetailsService or an AuthenticationProvider bean.`,
      );
    }
    if (chain.bearer && !chain.bearer.decoder && !available.decoder) {
      throw misconfigured(
        `${name} takes JWTs, but nothing can check them.\n\n` +
          'Define a JwtDecoder bean with createJwtDecoder(…). With the starter, set vernal.security.jwt.secret.',
      );
    }
    const endpoints = [(each: Chain) => each.form?.loginProcessingUrl, (each: Chain) => each.logout?.logoutUrl];
    for (const urlOf of endpoints) {
      const url = urlOf(chain);
      if (url !== undefined && urlOf(chainFor(chains, new Target('POST', parsePath(url)))) !== url) {
        throw misconfigured(
          `${name} expects a POST to ${url}, but never gets it.\n\nAdd ${url} to its securityMatcher(…).`,
        );
      }
    }
  });
}
