import { types } from 'node:util';
import type { Fail } from '../errors/expression-errors.js';
import { after, collect, fold } from './pending.js';
import { admit, type Evaluate, type Scope } from './scope.js';
import { describe, elementsOf, entriesOf } from './values.js';

interface Entry {
  readonly key: unknown;
  readonly value: unknown;
}

/** Evaluates `.?[…]`, `.^[…]`, `.$[…]` or `.![…]` on a collection, or on the entries of a map. */
export function selectOrProject(
  kind: 'all' | 'first' | 'last' | 'project',
  target: unknown,
  body: Evaluate,
  scope: Scope,
  fail: Fail,
): unknown {
  const entries = entriesOf(target)?.map(([key, value]): Entry => ({ key, value }));
  const items =
    entries ?? elementsOf(target) ?? fail(`A list or a map is needed here, but this is ${describe(target)}`);
  const evaluate = (item: unknown): unknown =>
    after(admit(item, scope, fail), (value) => body({ ...scope, element: { value } }));
  if (kind === 'project') return collect(items, evaluate);

  const selected = fold(items, [], (kept: unknown[], item) => {
    if (kind === 'first' && kept.length > 0) return kept;
    return after(evaluate(item), (holds) => {
      if (typeof holds !== 'boolean') fail(`A selection needs a boolean, but its condition gave ${describe(holds)}`);
      if (holds) kept.push(item);
      return kept;
    });
  });
  return after(selected, (kept: unknown[]) => {
    if (kind !== 'all' && kept.length === 0) return null;
    if (!entries) return kind === 'all' ? kept : admit(kept.at(-1), scope, fail);
    const pairs = ((kind === 'all' ? kept : kept.slice(-1)) as Entry[]).map(({ key, value }) => [key, value] as const);
    return types.isMap(target) ? new Map(pairs) : Object.fromEntries(pairs);
  });
}
