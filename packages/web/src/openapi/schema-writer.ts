import type { TypeDescription } from '@vernal/core';
import { formatType } from '@vernal/core/internal';
import { alternativesOf, isNullable, partsOf } from '@vernal/validation/internal';
import type { Constraint, FieldShape, ObjectShape, ScalarShape, Shape, UnionShape } from '@vernal/validation/internal';
import { isFileType } from '../arguments/known-types.js';
import type { Components } from './components.js';
import { constraintKeywords } from './constraint-keywords.js';
import type { JsonSchema } from './document.js';

/** How a value travels: as JSON to the server, as JSON from it, or as the text of a form or a parameter. */
export type Medium = 'request' | 'reply' | 'text';

export const BINARY: JsonSchema = { type: 'string', format: 'binary' };

const FORMATS: Record<string, string | undefined> = { Date: 'date-time', URL: 'uri', RegExp: 'regex' };
const SUFFIXES = { request: 'Input', reply: '', text: 'Form' };

/** Writes the shapes that validate requests as JSON Schema. A named type becomes a component. */
export class SchemaWriter {
  readonly #components: Components;
  readonly #medium: Medium;
  readonly #anonymousKeys = new Map<Shape, object>();
  /** The unnamed shapes that are being written, since the last component began. */
  #open = new Set<Shape>();

  constructor(components: Components, medium: Medium) {
    this.#components = components;
    this.#medium = medium;
  }

  write(shape: Shape, constraints: readonly Constraint[] = []): JsonSchema {
    const has = (name: string): boolean => constraints.some((constraint) => constraint.name === name);
    const present = isNullable(shape) && constraints.some((constraint) => !constraint.allows(null));
    const schema = present ? this.#union(shape as UnionShape, false) : this.#referOrInline(shape);
    if (has('Integer') && schema['type']) {
      const types = [schema['type']].flat().map((type) => (type === 'number' ? 'integer' : type));
      schema['type'] = types.length === 1 ? types[0] : types;
    }
    // A reference is changed in place when the components get their names, so it must not be copied.
    return Object.assign(schema, constraintKeywords(constraints, shape));
  }

  /** The fields that travel in this medium. */
  fieldsOf({ fields }: ObjectShape): FieldShape[] {
    return fields.filter((field) => {
      if (field.jsonIgnored && this.#medium !== 'text') return false;
      return this.#medium === 'reply' ? field.public && !field.accessor : field.access === 'open';
    });
  }

  isRequired({ shape, optional, hasDefault, access, constraints }: FieldShape): boolean {
    const holdsObjects = (part: Shape): boolean =>
      part.kind === 'object' || partsOf(part).some(({ kind }) => kind === 'object');
    // A relation is in a reply only if it was loaded.
    if (this.#medium === 'reply') return !optional && !(access === 'guarded' && holdsObjects(shape));
    if (hasDefault) return false;
    if (constraints.some((constraint) => !constraint.allows(undefined))) return true;
    if (optional || this.#medium === 'request') return !optional;
    // A form leaves out an unticked box, an empty list and a null.
    const kind = shape.kind === 'scalar' ? shape.type.kind : shape.kind;
    return !isNullable(shape) && kind !== 'boolean' && kind !== 'list' && kind !== 'map';
  }

  writeField({ shape, constraints, doc }: FieldShape): JsonSchema {
    return Object.assign(this.write(shape, constraints), doc && { description: doc });
  }

  #referOrInline(shape: Shape): JsonSchema {
    const type = shape.kind === 'object' || shape.kind === 'union' ? shape.type : undefined;
    // `Partial<Owner>` and its kin have a name, but not one of their own.
    const named = type && 'id' in type && type.id !== undefined && !type.id.startsWith('global#');
    if (!named && !this.#open.has(shape)) {
      this.#open.add(shape);
      const schema = this.#inline(shape);
      this.#open.delete(shape);
      return schema;
    }
    if (!named && !this.#anonymousKeys.has(shape)) this.#anonymousKeys.set(shape, {});
    const medium = this.#medium === 'text' || differsByDirection(shape) ? this.#medium : 'reply';
    const key = named ? `${medium} ${keyOf(type, new Set())}` : this.#anonymousKeys.get(shape);
    const name = named ? nameOf(type) : 'Nested';
    return this.#components.refer(key, [name, name + SUFFIXES[medium]], medium !== 'reply', () => {
      const outer = this.#open;
      this.#open = new Set([shape]);
      const schema = this.#inline(shape);
      this.#open = outer;
      return Object.assign(schema, type && 'doc' in type && type.doc && { description: type.doc });
    });
  }

  #inline(shape: Shape): JsonSchema {
    switch (shape.kind) {
      case 'scalar':
        return this.#scalar(shape);
      case 'union':
        return this.#union(shape, shape.nullable && this.#medium !== 'text');
      case 'list':
        return { type: 'array', items: this.write(shape.element) };
      case 'tuple':
        return {
          type: 'array',
          ...(shape.elements.length > 0 && { prefixItems: shape.elements.map((element) => this.write(element)) }),
          minItems: shape.minLength,
          ...(shape.rest ? { items: this.write(shape.rest) } : { maxItems: shape.elements.length }),
        };
      case 'map':
        return { type: 'object', additionalProperties: this.write(shape.value) };
      case 'object':
        return this.#object(shape);
      default:
        return {};
    }
  }

  #scalar({ type, custom }: ScalarShape): JsonSchema {
    if (custom) return isFileType(type) ? { ...BINARY } : { type: 'string' };
    if (type.kind === 'object-type')
      return { type: 'string', ...(FORMATS[type.name] && { format: FORMATS[type.name] }) };
    if (type.kind === 'bigint') {
      return { type: this.#medium === 'request' ? ['string', 'integer'] : 'string', pattern: String.raw`^-?\d+$` };
    }
    if (type.kind !== 'literal') return { type: type.kind };
    const value = typeof type.value === 'bigint' ? String(type.value) : type.value;
    return { type: typeof value, enum: [value] };
  }

  #union({ members }: UnionShape, nullable: boolean): JsonSchema {
    const schemas: JsonSchema[] = [];
    // Client generators turn a union that is directly a list of itself into a type that does not compile.
    const write = (member: Shape): JsonSchema =>
      member.kind === 'list' && listsItself(member) ? { type: 'array', items: {} } : this.write(member);
    for (const schema of members.map(write)) {
      const sibling = schema['enum'] && schemas.find((other) => other['enum'] && other['type'] === schema['type']);
      if (sibling) ((sibling as JsonSchema)['enum'] as unknown[]).push(...(schema['enum'] as unknown[]));
      else schemas.push(schema);
    }
    const [only] = schemas;
    if (!only) return nullable ? { type: 'null' } : { not: {} };
    if (schemas.length === 1 && !nullable) return only;
    if (schemas.length > 1 || !only['type']) return { anyOf: nullable ? [...schemas, { type: 'null' }] : schemas };
    (only['enum'] as unknown[] | undefined)?.push(null);
    return { ...only, type: [only['type'], 'null'].flat() };
  }

  #object(shape: ObjectShape): JsonSchema {
    // What `toJSON` writes need not be the fields.
    if (this.#medium === 'reply' && writesItself(shape)) return {};
    const fields = this.fieldsOf(shape);
    const required = fields.filter((field) => this.isRequired(field)).map(({ name }) => name);
    return {
      type: 'object',
      properties: Object.fromEntries(fields.map((field) => [field.name, this.writeField(field)])),
      ...(required.length > 0 && { required }),
      ...(shape.rest && { additionalProperties: this.write(shape.rest.value) }),
    };
  }
}

/** Whether the shape is a file, or holds one. */
export function holdsFile(root: Shape): boolean {
  return [...reachableFrom(root)].some((shape) => shape.kind === 'scalar' && isFileType(shape.type));
}

/** Whether the shape is written as one value, or as the same name several times. */
export function isFlat(shape: Shape): boolean {
  return alternativesOf(shape).every((member) => {
    const items = member.kind === 'list' || member.kind === 'tuple' ? partsOf(member) : [member];
    return items.flatMap(alternativesOf).every(({ kind }) => kind === 'scalar' || kind === 'any');
  });
}

function reachableFrom(root: Shape): Set<Shape> {
  const reached = new Set([root]);
  for (const shape of reached) {
    for (const part of partsOf(shape)) reached.add(part);
    if (shape.kind === 'object') for (const field of shape.fields) reached.add(field.shape);
  }
  return reached;
}

function listsItself(list: Shape): boolean {
  const reached = new Set(partsOf(list));
  for (const shape of reached) {
    if (shape.kind === 'union' || shape.kind === 'list') for (const part of partsOf(shape)) reached.add(part);
  }
  return reached.has(list);
}

function writesItself(shape: ObjectShape): boolean {
  return shape.class !== undefined && 'toJSON' in shape.class.prototype;
}

/** Whether a request and a reply need schemas of their own, as for an entity, whose id is only ever in the reply. */
function differsByDirection(root: Shape): boolean {
  const differs = (field: FieldShape): boolean =>
    field.public &&
    field.access !== 'computed' &&
    (field.access === 'guarded' ||
      field.accessor ||
      field.hasDefault ||
      (field.optional && field.constraints.some((constraint) => !constraint.allows(undefined))));
  return [...reachableFrom(root)].some((shape) =>
    shape.kind === 'object'
      ? writesItself(shape) || shape.fields.some(differs)
      : shape.kind === 'scalar' && shape.type.kind === 'bigint',
  );
}

/** The same text for the same type, whichever description it was read from. */
function keyOf(type: TypeDescription, open: Set<TypeDescription>): string {
  if (open.has(type)) return '^';
  const inner = (part: TypeDescription): string => keyOf(part, new Set([...open, type]));
  if (type.kind === 'array') return `${inner(type.element)}[]`;
  if (type.kind === 'tuple') return `[${type.elements.map((element) => inner(element.type)).join()}]`;
  if (type.kind === 'union') return `${type.id}(${type.members.map(inner).join('|')})`;
  if (type.kind !== 'object-type') return formatType(type);
  // An alias may be recorded without its arguments, so its members tell two uses of it apart.
  const members = type.load || type.args ? [] : (type.properties ?? []);
  const fields = members.map(({ name, optional, type: own }) => `${name}${optional ? '?' : ''}:${formatType(own)}`);
  return `${type.id}<${type.args?.map(inner).join() ?? ''}>{${fields.join()}}`;
}

/** `PageOwner` for `Page<Owner>`. */
function nameOf(type: TypeDescription, depth = 0): string {
  if (type.kind === 'array') return `${nameOf(type.element, depth + 1)}List`;
  const own = type.kind === 'object-type' ? (type.id === undefined ? 'Object' : type.name) : formatType(type);
  const args = type.kind === 'object-type' && depth < 3 ? (type.args ?? []) : [];
  const words = own.split(/[^\p{L}\p{N}_]+/u).map((word) => word.charAt(0).toUpperCase() + word.slice(1));
  return words.join('') + args.map((argument) => nameOf(argument, depth + 1)).join('');
}
