import type { Exchange } from '../exchange/exchange.js';
import { plainResultWriter } from '../handler/result-writer.js';
import { PathPattern } from '../path/path-pattern.js';
import { takeFlashAttributes } from '../view/flash.js';
import type { Pages } from '../view/pages.js';
import { RequestConditions } from './request-conditions.js';
import type { Route } from './route-table.js';

/** A route that shows a view and has no controller. */
export function viewRoute(pattern: string, view: string, pages: Pages): Route {
  const { toPage, write } = plainResultWriter(pages);
  const invoke = (exchange: Exchange): string => {
    takeFlashAttributes(exchange);
    return view;
  };
  return {
    pattern: new PathPattern(pattern),
    conditions: new RequestConditions({ methods: ['GET'], params: [], headers: [], consumes: [], produces: [] }),
    steps: { handler: { model: undefined, method: undefined }, invoke, toPage, write },
    recover: undefined,
    cors: undefined,
    place: `addViewController('${pattern}', '${view}')`,
  };
}
