import { stateOf, summarizeBeans } from '@vernal/boot/internal';
import type { ConfigurableBeanFactory } from '@vernal/core';
import { documentEndpoint, type Endpoint } from './endpoint.js';

export function beansEndpoint(factory: ConfigurableBeanFactory): Endpoint {
  return documentEndpoint(() => ({
    beans: Object.fromEntries(summarizeBeans(factory).map(({ name, ...bean }) => [name, bean])),
  }));
}

export function mappingsEndpoint(factory: ConfigurableBeanFactory): Endpoint {
  return documentEndpoint(() => ({ mappings: stateOf(factory).routes() }));
}

export function conditionsEndpoint(factory: ConfigurableBeanFactory): Endpoint {
  const { conditions } = stateOf(factory);
  return documentEndpoint(() => ({
    positiveMatches: Object.fromEntries(conditions.select(true)),
    negativeMatches: Object.fromEntries(conditions.select(false)),
    exclusions: conditions.exclusions,
    unconditionalClasses: conditions.unconditional,
  }));
}
