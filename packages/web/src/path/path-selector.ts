import { PathPattern } from './path-pattern.js';
import type { RequestPath } from './request-path.js';

export interface PathSelection {
  readonly urlPatterns?: readonly string[] | undefined;
  readonly excludePatterns?: readonly string[] | undefined;
}

/** Undefined when every path is selected. */
export function pathSelector({
  urlPatterns,
  excludePatterns,
}: PathSelection): ((path: RequestPath) => boolean) | undefined {
  if (!urlPatterns && !excludePatterns) return undefined;
  const included = (urlPatterns ?? ['/**']).map((pattern) => new PathPattern(pattern));
  const excluded = (excludePatterns ?? []).map((pattern) => new PathPattern(pattern));
  return (path) =>
    included.some((pattern) => pattern.matches(path)) && !excluded.some((pattern) => pattern.matches(path));
}
