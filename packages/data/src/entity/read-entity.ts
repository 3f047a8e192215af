import { type Class, type ClassModel, type FieldModel, reflectClass, type TypeDescription } from '@vernal/core';
import { formatLocation, formatType, nonNullType } from '@vernal/core/internal';
import { Column, Entity, Id, ManyToMany, ManyToOne, OneToMany, OneToOne, Transient, Version } from './annotations.js';
import { type ColumnModel, type EntityModel, type RelationModel, snakeCase } from './entity-model.js';
import { MappingError, placeOf } from './mapping-errors.js';
import { type Draft, resolveRelation } from './resolve-relation.js';

const RELATIONS = [ManyToOne, OneToOne, OneToMany, ManyToMany];
const COLUMN_CLASSES = new Set(['global#Date', 'global#Buffer', 'global#Uint8Array']);

/** Reads an entity, and every entity that its relations lead to. */
export async function readEntity(type: Class): Promise<EntityModel> {
  const drafts = new Map<Class, Draft>();
  const root = await readDraft(reflectClass(type), drafts);
  // A relation may take its columns from the other side, so all the entities are read before any is joined.
  for (const draft of drafts.values()) {
    const relations = draft.entity.relations as Map<string, RelationModel>;
    for (const [name, reference] of draft.references) relations.set(name, resolveRelation(draft, reference));
  }
  return root.entity;
}

/** The entity class that a type names, if it names one. */
export async function entityClassOf(type: TypeDescription): Promise<Class | undefined> {
  if (type.kind !== 'object-type' || COLUMN_CLASSES.has(type.id!)) return undefined;
  const loaded = await type.load?.();
  return loaded && reflectClass(loaded).annotations.has(Entity) ? loaded : undefined;
}

/** Whether one column holds a value of this type. */
export function isColumnType(type: TypeDescription): boolean {
  if (type.kind === 'union') return type.members.every(isColumnType);
  if (type.kind === 'object-type') return COLUMN_CLASSES.has(type.id!);
  return ['string', 'number', 'boolean', 'bigint', 'literal'].includes(type.kind);
}

/** What `typeof` gives for every value of the type, or else the type's own name. */
export function primitiveOf(type: TypeDescription): string {
  if (type.kind === 'literal') return typeof type.value;
  const kinds = new Set(type.kind === 'union' ? type.members.map(primitiveOf) : []);
  return kinds.size === 1 ? [...kinds][0]! : formatType(type);
}

async function readDraft(model: ClassModel, drafts: Map<Class, Draft>): Promise<Draft> {
  const known = drafts.get(model.class);
  if (known) return known;
  const columns = new Map<string, ColumnModel>();
  const related: { field: FieldModel; many: boolean; target: Class }[] = [];
  for (const field of model.fields.filter(isStored)) {
    const type = nonNullType(field.type);
    const many = type.kind === 'array';
    const target = field.annotations.get(Column)?.json ? undefined : await entityClassOf(many ? type.element : type);
    if (target) related.push({ field, many, target });
    else columns.set(field.name, columnOf(field, type));
  }
  const draft: Draft = { entity: entityOf(model, columns), references: new Map() };
  drafts.set(model.class, draft);
  for (const { field, many, target } of related) {
    const misplaced = [Id, Version, Column].find((key) => field.annotations.has(key));
    if (misplaced)
      throw new MappingError(`${placeOf(field)} is a relation, so it cannot have @${misplaced.annotationName}().`);
    if (RELATIONS.filter((key) => field.annotations.has(key)).length > 1)
      throw new MappingError(`${placeOf(field)} is marked as more than one kind of relation.`);
    draft.references.set(field.name, { field, many, target: await readDraft(reflectClass(target), drafts) });
  }
  return draft;
}

/** An accessor is taken to be computed, unless it is annotated as stored. */
function isStored({ annotations, accessor, static: isStatic, type }: FieldModel): boolean {
  if (isStatic || annotations.has(Transient) || type.kind === 'function') return false;
  return !accessor || [Id, Version, Column, ...RELATIONS].some((key) => annotations.has(key));
}

function columnOf(field: FieldModel, type: TypeDescription): ColumnModel {
  const {
    name = snakeCase(field.name),
    json = false,
    insertable = true,
    updatable = true,
  } = field.annotations.get(Column) ?? {};
  const relation = RELATIONS.find((key) => field.annotations.has(key));
  if (relation) {
    throw new MappingError(
      `@${relation.annotationName}() on ${placeOf(field)} needs an @Entity class or an array of one, ` +
        `but its type is ${formatType(type)}.`,
    );
  }
  if (!json && !isColumnType(type)) {
    throw new MappingError(
      `${placeOf(field)} has the type ${formatType(type)}, which is neither a column nor an @Entity.\n\n` +
        'Store it with @Column({ json: true }), or leave it out with @Transient().',
    );
  }
  if (field.accessor && field.readonly) throw new MappingError(`${placeOf(field)} is stored, so it needs a setter.`);
  const absent = type !== field.type ? 'null' : field.optional ? 'undefined' : 'never';
  return { property: field.name, column: name, type, absent, json, insertable, updatable };
}

function entityOf(model: ClassModel, columns: ReadonlyMap<string, ColumnModel>): EntityModel {
  const place = `The entity ${model.name} at ${formatLocation(model.location)}`;
  const [idField, ...otherIds] = model.fields.filter(({ annotations }) => annotations.has(Id));
  const id = idField && columns.get(idField.name);
  if (!idField || otherIds.length > 0) throw new MappingError(`${place} needs exactly one field with @Id().`);
  if (!id || !['string', 'number', 'bigint'].includes(primitiveOf(id.type)))
    throw new MappingError(`The id ${placeOf(idField)} must be a stored string, number or bigint.`);
  const isText = primitiveOf(id.type) === 'string';
  const { generated = isText ? 'never' : 'database' } = idField.annotations.get(Id)!;
  if (generated === 'uuid' && !isText) throw new MappingError(`${placeOf(idField)} must be a string to hold a UUID.`);

  const [versionField, ...otherVersions] = model.fields.filter(({ annotations }) => annotations.has(Version));
  const version = versionField && columns.get(versionField.name);
  if (versionField && (version?.type.kind !== 'number' || otherVersions.length > 0))
    throw new MappingError(`${place} may have one field with @Version(), and it must be a stored number.`);

  const owners = new Map<string, string>();
  for (const { column, property } of columns.values()) {
    if (owners.has(column))
      throw new MappingError(`${place} maps both ${owners.get(column)} and ${property} to the column ${column}.`);
    owners.set(column, property);
  }
  const table = model.annotations.get(Entity)!.table ?? snakeCase(model.name);
  return { name: model.name, class: model, table, id, generated, version, columns, relations: new Map() };
}
