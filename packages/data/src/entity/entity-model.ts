import type { ClassModel, TypeDescription } from '@vernal/core';

/** An entity or a row, as the store handles it. */
export type Fields = Record<string, unknown>;

/** A field that is stored in a column. */
export interface ColumnModel {
  readonly property: string;
  readonly column: string;
  /** Without null. */
  readonly type: TypeDescription;
  /** How the field shows SQL's NULL. `never` is for a type that allows neither `null` nor `undefined`. */
  readonly absent: 'null' | 'undefined' | 'never';
  readonly json: boolean;
  readonly insertable: boolean;
  readonly updatable: boolean;
}

/** Where the keys that tie two entities together are kept. */
export type Join =
  | { readonly kind: 'own-key'; readonly column: string }
  | { readonly kind: 'their-key'; readonly column: string }
  | {
      readonly kind: 'table';
      readonly table: string;
      readonly ownColumn: string;
      readonly theirColumn: string;
      /** Whether saving this side writes the links. */
      readonly owning: boolean;
    };

export interface RelationModel {
  readonly property: string;
  readonly target: EntityModel;
  readonly many: boolean;
  readonly nullable: boolean;
  readonly join: Join;
  readonly orderBy: readonly { readonly column: string; readonly descending: boolean }[];
  readonly cascadeSave: boolean;
  readonly orphanRemoval: boolean;
}

/** How a class is stored. */
export interface EntityModel {
  readonly name: string;
  readonly class: ClassModel;
  readonly table: string;
  readonly id: ColumnModel;
  readonly generated: 'database' | 'uuid' | 'never';
  readonly version: ColumnModel | undefined;
  /** By property, with the id and the version. */
  readonly columns: ReadonlyMap<string, ColumnModel>;
  readonly relations: ReadonlyMap<string, RelationModel>;
}

/** `lastName` is `last_name`, and `photoURLPath` is `photo_url_path`. */
export function snakeCase(name: string): string {
  return name.replace(/(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/gu, '_').toLowerCase();
}
