import type { ColumnModel, EntityModel, RelationModel } from './entity-model.js';
import { PropertyReferenceError } from './mapping-errors.js';

/** A property of an entity, or of one that its relations lead to. With no column, it is the last relation itself. */
export interface PropertyPath {
  readonly relations: readonly RelationModel[];
  readonly column: ColumnModel | undefined;
}

/** The relations to load, and for each of them those to load in turn. */
export type FetchPlan = Map<RelationModel, FetchPlan>;

/** Reads a path as a method's name spells it: `AuthorUsername`, or `Author_Username` to settle where it splits. */
export function findCamelPath(entity: EntityModel, text: string): PropertyPath | undefined {
  const lookUp = <T>(members: ReadonlyMap<string, T>, name: string): T | undefined =>
    members.get(name.charAt(0).toLowerCase() + name.slice(1)) ?? members.get(name);
  const column = lookUp(entity.columns, text);
  if (column) return { relations: [], column };
  for (let split = text.length; split > 0; split--) {
    const relation = /^($|[\p{Lu}_])/u.test(text.slice(split))
      ? lookUp(entity.relations, text.slice(0, split))
      : undefined;
    if (!relation) continue;
    if (split === text.length) return { relations: [relation], column: undefined };
    const rest = findCamelPath(relation.target, text.slice(split).replace(/^_/, ''));
    if (rest) return { relations: [relation, ...rest.relations], column: rest.column };
  }
  return undefined;
}

/** Reads a path such as `author.username`. */
export function findDottedPath(entity: EntityModel, names: readonly string[]): PropertyPath | undefined {
  const [name = '', ...others] = names;
  const relation = entity.relations.get(name);
  if (!relation) {
    const column = entity.columns.get(name);
    return column && others.length === 0 ? { relations: [], column } : undefined;
  }
  const rest = others.length > 0 ? findDottedPath(relation.target, others) : { relations: [], column: undefined };
  return rest && { relations: [relation, ...rest.relations], column: rest.column };
}

/** The entity's properties and those one relation away, as candidates for a name that was misspelt. */
export function propertyNames(entity: EntityModel): string[] {
  const nested = [...entity.relations].flatMap(([name, { target }]) =>
    [...target.columns.keys()].map((property) => `${name}.${property}`),
  );
  return [...entity.columns.keys(), ...entity.relations.keys(), ...nested];
}

/** Reads paths such as `pets.visits`, which loads `pets` on the way. */
export function fetchPlan(entity: EntityModel, paths: readonly string[]): FetchPlan {
  const root: FetchPlan = new Map();
  for (const path of paths) {
    let [plan, owner] = [root, entity];
    for (const name of path.split('.')) {
      const relation = owner.relations.get(name);
      if (!relation)
        throw new PropertyReferenceError(name, `${owner.name} has no relation`, [...owner.relations.keys()]);
      if (!plan.has(relation)) plan.set(relation, new Map());
      [plan, owner] = [plan.get(relation)!, relation.target];
    }
  }
  return root;
}
