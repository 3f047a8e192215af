import type { Symbol } from '@typescript/native/sync';
import { CLASS, type ObjectDraft, SHAPE } from '../describe/drafts.js';

/** Text that is printed as it is. */
export class Code {
  constructor(readonly text: string) {}
}

/** Gives the code of a function that reaches a class, if there is a way. */
export type LoaderOf = (symbol: Symbol) => string | undefined;

type Entries = [key: string, value: unknown][];

// Far beyond any real body or entity graph. It ends types such as `interface Nest<T> { inner: Nest<T[]> }`.
const MAX_SHAPES = 400;
const MAX_ON_ONE_LINE = 3;
// An empty list says something under these keys: that there are no members, not that they are unknown.
const KEPT_WHEN_EMPTY = new Set(['properties', 'elements', 'members']);

/**
 * Prints the body of a function that returns the value.
 * A node that is used twice gets a variable, and its links are assigned afterwards, which lets the graph hold cycles.
 */
export function printGraph(root: object, loaderOf: LoaderOf): string {
  const nodes = new Map<object, { entries: Entries; variable?: string }>();
  const queue: object[] = [];
  const named: object[] = [];
  let shapes = 0;

  const name = (node: object): void => void (nodes.get(node)!.variable ??= `$v${named.push(node)}`);
  const discover = (value: unknown): void => {
    if (Array.isArray(value)) return value.forEach(discover);
    if (!isNode(value)) return;
    if (!nodes.has(value)) {
      nodes.set(value, { entries: [] });
      queue.push(value);
    } else if (Object.keys(value).length > 1) name(value);
  };

  discover(root);
  for (const node of queue) {
    const { [CLASS]: symbol, [SHAPE]: shapeOf, ...own } = node as ObjectDraft;
    const loader = symbol && loaderOf(symbol);
    const fits = shapeOf && ++shapes <= MAX_SHAPES;
    const complete =
      shapeOf && !fits && !loader
        ? { kind: 'unsupported', name: own.name, reason: `it is reached through more than ${MAX_SHAPES} other types` }
        : { ...own, load: loader && new Code(loader), ...(fits && shapeOf()) };
    const entries = Object.entries(complete).filter(isWorthPrinting);
    nodes.get(node)!.entries = entries;
    // Naming every shape keeps the nesting of the printed code shallow.
    if (fits) name(node);
    for (const [, value] of entries) discover(value);
  }

  const literal = (entries: Entries): string =>
    `{${entries.map(([key, value]) => (key.startsWith('get ') ? `${key}(){${print(value)}}` : `${key}:${print(value)}`)).join()}}`;
  const print = (value: unknown): string => {
    if (value instanceof Code) return value.text;
    if (Array.isArray(value)) return `[${value.map(print).join()}]`;
    if (!isNode(value)) return printScalar(value);
    const { variable, entries } = nodes.get(value)!;
    return variable ?? literal(entries);
  };

  const isLink = ([, value]: Entries[number]): boolean => Array.isArray(value) || isNode(value);
  const declarations = named.map(
    (node) => `const ${print(node)}=${literal(nodes.get(node)!.entries.filter((entry) => !isLink(entry)))};`,
  );
  const links = named.flatMap((node) =>
    nodes
      .get(node)!
      .entries.filter(isLink)
      .map(([key, value]) => `${print(node)}.${key}=${print(value)};`),
  );
  const statements = [...declarations, ...links, `return ${print(root)}`];
  // The time that TypeScript takes to map a line grows with the square of its length.
  return statements.join(named.length > MAX_ON_ONE_LINE ? '\n' : '');
}

export function printScalar(value: unknown): string {
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'string') return String(value);
  // These two count as line breaks in a source map.
  return JSON.stringify(value).replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029');
}

function isNode(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !(value instanceof Code);
}

export function isWorthPrinting([key, value]: [string, unknown]): boolean {
  return value !== undefined && !(Array.isArray(value) && value.length === 0 && !KEPT_WHEN_EMPTY.has(key));
}
