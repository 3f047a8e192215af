import type { PathPattern } from './path-pattern.js';
import type { RequestPath } from './request-path.js';

class TrieNode<T> {
  literals: Map<string, TrieNode<T>> | undefined;
  wildcard: TrieNode<T> | undefined;
  /** The entries whose pattern ends here, and those whose pattern goes on with `**`. */
  readonly ending: T[] = [];
  readonly spanning: T[] = [];
}

const NONE: readonly never[] = [];

/** Narrows many patterns to the few that may match a path, in time that does not grow with their number. */
export class PatternTrie<T extends { readonly pattern: PathPattern }> {
  readonly #root = new TrieNode<T>();
  readonly #compare: (a: T, b: T) => number;

  constructor(entries: readonly T[], compare: (a: T, b: T) => number) {
    this.#compare = compare;
    for (const entry of entries.toSorted(compare)) {
      const { segments, span } = entry.pattern;
      let node = this.#root;
      for (const { literal } of span?.side === 'start' ? NONE : segments) {
        if (literal === undefined) {
          node = node.wildcard ??= new TrieNode();
        } else {
          const literals = (node.literals ??= new Map());
          if (!literals.has(literal)) literals.set(literal, new TrieNode());
          node = literals.get(literal)!;
        }
      }
      (span ? node.spanning : node.ending).push(entry);
    }
  }

  /** The entries that may match, best first. The caller still matches each one's pattern. */
  candidates(path: RequestPath): readonly T[] {
    return this.#collect(this.#root, path.segments, 0, NONE);
  }

  #collect(node: TrieNode<T>, segments: readonly string[], depth: number, found: readonly T[]): readonly T[] {
    found = this.#merge(found, node.spanning);
    if (depth === segments.length) return this.#merge(found, node.ending);
    const literal = node.literals?.get(segments[depth]!);
    if (literal) found = this.#collect(literal, segments, depth + 1, found);
    return node.wildcard ? this.#collect(node.wildcard, segments, depth + 1, found) : found;
  }

  #merge(a: readonly T[], b: readonly T[]): readonly T[] {
    if (b.length === 0) return a;
    return a.length === 0 ? b : [...a, ...b].sort(this.#compare);
  }
}
