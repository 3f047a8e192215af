import { alternativesOf, literalOf, type ObjectShape, type Shape, type UnionShape } from './shape.js';

/** The field whose literal value tells the objects of a union apart. */
export interface Discriminator {
  readonly name: string;
  /** The union of the field's values. */
  readonly shape: UnionShape;
  readonly members: ReadonlyMap<unknown, ObjectShape>;
}

const found = new WeakMap<UnionShape, Discriminator | undefined>();

export function discriminatorOf(union: UnionShape): Discriminator | undefined {
  if (!found.has(union)) found.set(union, search(union));
  return found.get(union);
}

function search(union: UnionShape): Discriminator | undefined {
  const objects = union.members.filter((member) => member.kind === 'object');
  if (objects.length < 2 || union.members.some(({ kind }) => kind === 'map')) return undefined;
  for (const { name } of objects[0]!.fields) {
    const members = new Map<unknown, ObjectShape>();
    const literals: Shape[] = [];
    const distinct = objects.every((object) => {
      const field = object.fields.find((candidate) => candidate.name === name);
      if (!field || field.optional || field.access === 'guarded') return false;
      return alternativesOf(field.shape).every((value) => {
        const literal = literalOf(value);
        if (!literal || members.has(literal.value)) return false;
        members.set(literal.value, object);
        literals.push(value);
        return true;
      });
    });
    if (distinct) return { name, members, shape: { ...union, members: literals, nullable: false } };
  }
  return undefined;
}
