import { looselyNames } from '@vernal/core/internal';
import { literalOf, type ScalarShape, type Shape } from '../shape/shape.js';

/** Of a union, text stays text if it may. Otherwise `1` is a number before it is a boolean. */
const PRECEDENCE = ['literal', 'string', 'number', 'bigint', 'object-type', 'boolean'];

const ranked = new WeakMap<Shape, readonly ScalarShape[]>();

/**
 * Reads text, or takes a value such as an uploaded file, as one of the shape's scalars. Undefined if it is none.
 * `loose` lets `read-only` name `READ_ONLY`.
 */
export function parseScalar(shape: Shape, value: unknown, loose: boolean): unknown {
  if (shape.kind === 'scalar' && !loose) return parseOne(shape, value);
  const scalars = scalarsOf(shape);
  for (const member of scalars) {
    const parsed = parseOne(member, value);
    if (parsed !== undefined) return parsed;
  }
  if (!loose || typeof value !== 'string') return undefined;
  const named = scalars.map(literalOf).filter((literal) => literal && looselyNames(value, literal));
  return named.length === 1 ? named[0]!.value : undefined;
}

function parseOne({ scalar }: ScalarShape, value: unknown): unknown {
  if (typeof value === 'string') return scalar.parse(value);
  return scalar.is(value) ? value : undefined;
}

function scalarsOf(shape: Shape): readonly ScalarShape[] {
  if (shape.kind !== 'union') return shape.kind === 'scalar' ? [shape] : [];
  let scalars = ranked.get(shape);
  if (!scalars) {
    const rank = ({ type }: ScalarShape): number => PRECEDENCE.indexOf(type.kind);
    scalars = shape.members.filter((member) => member.kind === 'scalar').sort((a, b) => rank(a) - rank(b));
    ranked.set(shape, scalars);
  }
  return scalars;
}
