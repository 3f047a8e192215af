import type { Filter, WebExchange } from '@vernal/web';
import { PathPattern } from '@vernal/web/internal';

const patterns = new WeakMap<Filter, readonly PathPattern[] | undefined>();

function appliesTo(filter: Filter, { path }: WebExchange): boolean {
  if (!patterns.has(filter))
    patterns.set(
      filter,
      filter.urlPatterns?.map((text) => new PathPattern(text)),
    );
  return patterns.get(filter)?.some((pattern) => pattern.matches(path)) ?? true;
}

/**
 * Runs a chain's own filters, and then `last`. A filter's `chain` never throws and need not be awaited, so what fails
 * further in is handed to the returned promise, past the filters.
 */
export function runOwnFilters(
  filters: readonly Filter[],
  exchange: WebExchange,
  last: () => void | Promise<void>,
): Promise<void> {
  const { request, response } = exchange;
  const applicable = filters.filter((filter) => appliesTo(filter, exchange));
  return new Promise((resolve, reject) => {
    const step = async (at: number): Promise<void> => {
      const filter = applicable[at];
      try {
        await (filter ? filter.doFilter(request, response, () => step(at + 1)) : last());
      } catch (error) {
        reject(error);
      }
    };
    // A filter may call `chain` from a callback, after it has returned, so only the end of the reply settles this.
    const finished = new Promise((done) => response.once('close', done));
    void Promise.all([step(0), finished]).then(() => resolve());
  });
}
