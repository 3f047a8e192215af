import type { FieldModel } from '@vernal/core';
import { nonNullType } from '@vernal/core/internal';
import { ManyToMany, ManyToOne, OneToMany, OneToOne } from './annotations.js';
import { type EntityModel, type Join, type RelationModel, snakeCase } from './entity-model.js';
import { MappingError, placeOf, PropertyReferenceError } from './mapping-errors.js';

/** An entity whose relations are found but not yet joined. */
export interface Draft {
  readonly entity: EntityModel;
  readonly references: Map<string, Reference>;
}

interface Reference {
  readonly field: FieldModel;
  readonly many: boolean;
  readonly target: Draft;
}

export function resolveRelation(owner: Draft, reference: Reference): RelationModel {
  const { field, many, target } = reference;
  const wrong = (many ? [ManyToOne, OneToOne] : [OneToMany, ManyToMany]).find((key) => field.annotations.has(key));
  if (wrong)
    throw new MappingError(
      `@${wrong.annotationName}() on ${placeOf(field)} needs ${many ? 'one entity' : 'an array'}.`,
    );
  const { orphanRemoval = false, cascadeSave = false } = field.annotations.get(OneToMany) ?? {};
  return {
    property: field.name,
    target: target.entity,
    many,
    nullable: nonNullType(field.type) !== field.type,
    join: joinOf(owner, reference),
    orderBy: orderOf(reference),
    cascadeSave: cascadeSave || orphanRemoval,
    orphanRemoval,
  };
}

function joinOf(owner: Draft, reference: Reference): Join {
  const { annotations } = reference.field;
  const { mappedBy, ...naming } =
    annotations.get(ManyToMany) ?? annotations.get(OneToMany) ?? annotations.get(OneToOne) ?? {};
  if (mappedBy !== undefined && Object.keys(naming).some((option) => /join/i.test(option)))
    throw new MappingError(`${placeOf(reference.field)} has mappedBy, so its columns are named on the other side.`);
  if (annotations.has(ManyToMany))
    return mappedBy === undefined ? joinTable(owner, reference) : inverseOf(reference, mappedBy);
  if (mappedBy !== undefined) return { kind: 'their-key', column: mappedColumn(reference, mappedBy) };
  if (!reference.many) return { kind: 'own-key', column: foreignKeyOf(reference) };
  return { kind: 'their-key', column: annotations.get(OneToMany)?.joinColumn ?? inferredColumn(owner, reference) };
}

function holdsKey({ many, field }: Reference): boolean {
  return !many && field.annotations.get(OneToOne)?.mappedBy === undefined;
}

function foreignKeyOf({ field }: Reference): string {
  const { annotations, name } = field;
  return (annotations.get(ManyToOne) ?? annotations.get(OneToOne))?.joinColumn ?? `${snakeCase(name)}_id`;
}

function mappedColumn({ field, target }: Reference, mappedBy: string): string {
  const back = target.references.get(mappedBy);
  const column = back && holdsKey(back) ? foreignKeyOf(back) : target.entity.columns.get(mappedBy)?.column;
  if (column !== undefined) return column;
  const keys = [...target.references].filter(([, each]) => holdsKey(each)).map(([name]) => name);
  const description = `The mappedBy of ${placeOf(field)} is wrong: ${target.entity.name} has no foreign key`;
  throw new PropertyReferenceError(mappedBy, description, [...keys, ...target.entity.columns.keys()]);
}

function inferredColumn(owner: Draft, { field, target }: Reference): string {
  const back = [...target.references.values()].filter((each) => each.target === owner && holdsKey(each));
  if (back.length <= 1) return back[0] ? foreignKeyOf(back[0]) : `${snakeCase(owner.entity.name)}_id`;
  throw new MappingError(
    `${placeOf(field)} could be the other side of ${back.map((each) => each.field.name).join(' or ')}.\n\n` +
      `Choose one, as with @OneToMany({ mappedBy: '${back[0]!.field.name}' }).`,
  );
}

function joinTable({ entity }: Draft, { field, target }: Reference): Join & { kind: 'table' } {
  const {
    joinTable: table = `${entity.table}_${target.entity.table.split('.').at(-1)}`,
    joinColumn: ownColumn = `${snakeCase(entity.name)}_id`,
    inverseJoinColumn: theirColumn = `${snakeCase(target.entity.name)}_id`,
  } = field.annotations.get(ManyToMany)!;
  if (ownColumn === theirColumn)
    throw new MappingError(`${placeOf(field)} needs a joinColumn and an inverseJoinColumn that differ.`);
  return { kind: 'table', table, ownColumn, theirColumn, owning: true };
}

function inverseOf({ field, target }: Reference, mappedBy: string): Join {
  const owning = [...target.references.values()].filter((each) => {
    const options = each.field.annotations.get(ManyToMany);
    return options !== undefined && options.mappedBy === undefined;
  });
  const other = owning.find((each) => each.field.name === mappedBy);
  if (!other) {
    const description = `The mappedBy of ${placeOf(field)} is wrong: ${target.entity.name} owns no @ManyToMany`;
    throw new PropertyReferenceError(
      mappedBy,
      description,
      owning.map((each) => each.field.name),
    );
  }
  const { table, ownColumn, theirColumn } = joinTable(target, other);
  return { kind: 'table', table, ownColumn: theirColumn, theirColumn: ownColumn, owning: false };
}

function orderOf({ field, target: { entity } }: Reference): RelationModel['orderBy'] {
  const text = (field.annotations.get(OneToMany) ?? field.annotations.get(ManyToMany))?.orderBy;
  const orders = (text?.split(',') ?? []).map((part) => {
    const property = part.trim().replace(/\s+(asc|desc)$/i, '');
    const column = entity.columns.get(property)?.column;
    if (column !== undefined) return { column, descending: /\sdesc$/i.test(part.trim()) };
    const description = `The orderBy of ${placeOf(field)} is wrong: ${entity.name} has no property`;
    throw new PropertyReferenceError(property, description, [...entity.columns.keys()]);
  });
  return [...orders, { column: entity.id.column, descending: false }];
}
