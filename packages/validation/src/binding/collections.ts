import { expectationOf, type MapShape, type TupleShape } from '../shape/shape.js';
import { parseScalar } from '../text/parse-scalar.js';
import type { BindRun } from './bind-run.js';

export function fitsTuple({ minLength, elements, rest }: TupleShape, length: number): boolean {
  return length >= minLength && (rest !== undefined || length <= elements.length);
}

export function tupleLength({ minLength, elements, rest }: TupleShape): string {
  if (rest) return `a list of at least ${minLength}`;
  return `a list of ${minLength}${elements.length > minLength ? ` to ${elements.length}` : ''}`;
}

/** Converts the keys of one map. Two that come to the same value, like `1` and `1.0`, would lose an entry. */
export function keyReader({ key: shape }: MapShape, run: BindRun, loose = false): (name: string) => unknown {
  if (shape.kind === 'uncheckable') run.uncheckable(shape.name, shape.reason);
  if (shape.kind === 'any' || (shape.kind === 'scalar' && shape.type.kind === 'string')) return (name) => name;
  const seen = new Set<unknown>();
  return (name) => {
    const key = parseScalar(shape, name, loose);
    if (key === undefined) return run.fail('typeMismatch', `must have a key that is ${expectationOf(shape)}`, name);
    if (seen.has(key)) return run.fail('typeMismatch', 'must not repeat another key', name);
    seen.add(key);
    return key;
  };
}
