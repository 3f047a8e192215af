import { Component } from '@vernal/context';
import type { ViewContributor, WebExchange } from '@vernal/web';

/** What every template can use besides its model. The clinic keeps its days and hours in UTC. */
@Component()
export class PageHelpers implements ViewContributor {
  getViewVariables(exchange: WebExchange): Record<string, unknown> {
    const format = (options: Intl.DateTimeFormatOptions) => (date: Date) =>
      date.toLocaleString(exchange.locale, { ...options, timeZone: 'UTC' });
    return {
      path: exchange.path.raw,
      date: format({ dateStyle: 'medium' }),
      time: format({ timeStyle: 'short' }),
      dateTime: format({ dateStyle: 'medium', timeStyle: 'short' }),
    };
  }
}
