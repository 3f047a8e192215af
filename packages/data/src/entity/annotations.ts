import { type Annotation, createAnnotation } from '@vernal/core';
import { NeverBound } from '@vernal/core/internal';

/** The options of `@Id`. */
export interface IdOptions {
  /**
   * Where a new entity's id comes from: the `database`, a random `uuid`, or `never`, for an id that you assign. The
   * default is `database` for a number or bigint, and `never` for a string.
   */
  readonly generated?: 'database' | 'uuid' | 'never';
}

/** The options of `@Column`. A string alone is the name. */
export interface ColumnOptions {
  /** The default is the field's name in snake case. */
  readonly name?: string;
  /** Stores the value as JSON text. */
  readonly json?: boolean;
  /** False leaves it out of inserts, so that the database gives the value. */
  readonly insertable?: boolean;
  /** False leaves it out of updates. */
  readonly updatable?: boolean;
}

/** The options of `@ManyToOne`. */
export interface ManyToOneOptions {
  /** The foreign key in this entity's table. The default is the field's name in snake case, with `_id`. */
  readonly joinColumn?: string;
}

/** The options of `@OneToOne`. */
export interface OneToOneOptions extends ManyToOneOptions {
  /** The field of the other entity that refers to this one, when the foreign key is in the other table. */
  readonly mappedBy?: string;
}

/** The options of `@OneToMany`. */
export interface OneToManyOptions {
  /** The field of the other entity that refers to this one, or holds its id. */
  readonly mappedBy?: string;
  /** The foreign key in the other table. The default is this class's name in snake case, with `_id`. */
  readonly joinColumn?: string;
  /** The order of the elements, such as `date desc, name`. The default is by id. */
  readonly orderBy?: string;
  /** Saving this entity saves the elements too. */
  readonly cascadeSave?: boolean;
  /** Like `cascadeSave`, and also deletes the rows that the list no longer holds, and all of them with this entity. */
  readonly orphanRemoval?: boolean;
}

/** The options of `@ManyToMany`. */
export interface ManyToManyOptions {
  /** The default is this table's name and the other's, joined by `_`. */
  readonly joinTable?: string;
  /** The join table's key to this entity. The default is this class's name in snake case, with `_id`. */
  readonly joinColumn?: string;
  /** The join table's key to the other entity. The default is that class's name in snake case, with `_id`. */
  readonly inverseJoinColumn?: string;
  /** The `@ManyToMany` field of the other entity that owns the relation. Saving this side then writes no links. */
  readonly mappedBy?: string;
  /** The order of the elements, such as `name`. The default is by id. */
  readonly orderBy?: string;
}

function unbound<O>(name: string): Annotation<O, [options?: O]> {
  return createAnnotation(name, {
    targets: ['field'],
    value: (options: O = {} as O) => options,
    implies: () => [NeverBound()],
  });
}

/** Maps a class to a table, by default the class's name in snake case. Each field is a column or a relation. */
export const Entity = createAnnotation('Entity', {
  targets: ['class'],
  inherited: false,
  value: (table?: string) => ({ table }),
  implies: () => [NeverBound()],
});

/** Marks the primary key. A request never sets it. */
export const Id: Annotation<IdOptions, [options?: IdOptions]> = unbound('Id');

/** Names a field's column, or says how it is written. */
export const Column = createAnnotation('Column', {
  targets: ['field'],
  value: (options: string | ColumnOptions = {}): ColumnOptions =>
    typeof options === 'string' ? { name: options } : options,
});

/** Marks a number that each update raises. Saving or deleting a stale copy then fails. */
export const Version = createAnnotation('Version', { targets: ['field'], value: () => true });

/** Keeps a field out of the database. */
export const Transient = createAnnotation('Transient', { targets: ['field'], value: () => true });

/** A reference to one entity, by a foreign key in this table. A field whose type is an entity is one by default. */
export const ManyToOne: Annotation<ManyToOneOptions, [options?: ManyToOneOptions]> = unbound('ManyToOne');

/** A reference to one entity, by a foreign key in either table. */
export const OneToOne: Annotation<OneToOneOptions, [options?: OneToOneOptions]> = unbound('OneToOne');

/** The entities that have a foreign key to this one. A field that is an array of entities is one by default. */
export const OneToMany: Annotation<OneToManyOptions, [options?: OneToManyOptions]> = unbound('OneToMany');

/** The entities that a join table links to this one. */
export const ManyToMany: Annotation<ManyToManyOptions, [options?: ManyToManyOptions]> = unbound('ManyToMany');
