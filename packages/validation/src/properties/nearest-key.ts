import { editDistance } from '@vernal/core/internal';
import { partsOf, type Shape } from '../shape/shape.js';
import { canonical } from './property-node.js';

export function kebabCase(name: string): string {
  return name.replace(/([a-z\d])([A-Z])/g, '$1-$2').toLowerCase();
}

/** The key that the steps probably meant, with each name replaced by the closest field. Undefined if none is close. */
export function nearestKey(root: Shape, steps: readonly string[]): string | undefined {
  let shape = root;
  let key = '';
  for (const step of steps) {
    while (shape.kind === 'union' && shape.members.length > 0) {
      shape = shape.members.find(({ kind }) => kind !== 'scalar') ?? shape.members[0]!;
    }
    if (shape.kind === 'object') {
      const distanceTo = (name: string): number => editDistance(canonical(step), canonical(name));
      const [field] = shape.fields
        .filter(({ access }) => access !== 'computed')
        .sort((a, b) => distanceTo(a.name) - distanceTo(b.name));
      if (!field || distanceTo(field.name) > Math.max(2, field.name.length / 2)) return undefined;
      key += `.${kebabCase(field.name)}`;
      shape = field.shape;
    } else {
      const part = partsOf(shape).at(-1);
      if (!part) break;
      key += shape.kind === 'map' ? `.${step}` : `[${step}]`;
      shape = part;
    }
  }
  return key || undefined;
}
