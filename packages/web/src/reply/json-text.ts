import { types } from 'node:util';
import { type ClassModel, reflectClass, type TypeDescription, VernalError } from '@vernal/core';
import { type ObjectType, reflectInstance } from '@vernal/core/internal';
import { JsonIgnore } from '@vernal/validation';

const MAX_DEPTH = 500;
const WRAPPERS =
  /^(global#(Promise|PromiseLike|Async(Generator|Iterable|IterableIterator))|@vernal\/web#(ResponseEntity|ServerSentEvent))$/;
const NOT_DATA: Readonly<Record<string, string>> = {
  Promise: 'Await it.',
  Response: 'Return its body, or a ResponseEntity.',
  AsyncGenerator: 'Return it alone, or collect its items.',
};
const COLLECTIONS = /^global#(Readonly)?(Set|Map)$/;

/**
 * Where a declared type has `@JsonIgnore` fields. A row or a spread copy is a plain object, so its class alone would not
 * tell. Arrays and sets share the mask of their elements, and a union has the masks of all its members.
 */
export interface JsonMask {
  readonly ignored: Set<string>;
  readonly fields: Map<string, JsonMask>;
  /** For the values of a record or a map. */
  rest: JsonMask | undefined;
}

/** Undefined when the type hides nothing. */
export async function prepareJsonMask(type: TypeDescription): Promise<JsonMask | undefined> {
  const masks = new Map<string, JsonMask>();
  const numbers = new Map<object, number>();
  const numberOf = (part: object): number => numbers.get(part) ?? numbers.set(part, numbers.size).get(part)!;

  const maskOf = async (declared: readonly TypeDescription[]): Promise<JsonMask | undefined> => {
    const objects = objectTypesIn(declared);
    if (objects.length === 0) return undefined;
    const key = objects.map(numberOf).sort().join();
    if (masks.has(key)) return masks.get(key);
    const mask: JsonMask = { ignored: new Set(), fields: new Map(), rest: undefined };
    masks.set(key, mask);
    const members = new Map<string, TypeDescription[]>();
    const values: TypeDescription[] = [];
    for (const object of objects) {
      for (const name of await ignoredBy(object)) mask.ignored.add(name);
      for (const { name, type: member, origin } of object.properties ?? []) {
        if (origin && (await ignoredBy(origin)).includes(name)) mask.ignored.add(name);
        members.set(name, [...(members.get(name) ?? []), member]);
      }
      const value = object.index?.value ?? (COLLECTIONS.test(object.id ?? '') ? object.args?.[1] : undefined);
      if (value) values.push(value);
    }
    for (const [name, member] of members) {
      const inner = await maskOf(member);
      if (inner) mask.fields.set(name, inner);
    }
    mask.rest = await maskOf(values);
    return mask;
  };
  const root = await maskOf([type]);
  return [...masks.values()].some(({ ignored }) => ignored.size > 0) ? root : undefined;
}

async function ignoredBy({ id, load }: ObjectType): Promise<string[]> {
  if (!load || id?.startsWith('global#')) return [];
  // A class that its file does not export cannot be loaded. Its instances are still known when they are written.
  const type = await (async () => load())().catch(() => undefined);
  return type ? ignoredFields(reflectClass(type)) : [];
}

function objectTypesIn(declared: readonly TypeDescription[]): ObjectType[] {
  const reached = new Set(declared);
  const objects = [];
  for (const type of reached) {
    if (type.kind === 'array') reached.add(type.element);
    else if (type.kind === 'union') type.members.forEach((member) => reached.add(member));
    else if (type.kind === 'tuple') type.elements.forEach((element) => reached.add(element.type));
    else if (type.kind !== 'object-type') continue;
    else if (type.args?.[0] && (WRAPPERS.test(type.id ?? '') || /^global#(Readonly)?Set$/.test(type.id ?? ''))) {
      reached.add(type.args[0]);
    } else objects.push(type);
  }
  return objects;
}

/** JSON without `@JsonIgnore` fields. A set or an iterator is an array, a map is an object, and a bigint is a string of digits. */
export function jsonText(value: unknown, mask?: JsonMask): string {
  return JSON.stringify(plain(value, mask, 0)) ?? 'null';
}

const ignoredByPrototype = new WeakMap<object, readonly string[]>();

function ignoredFields(model: ClassModel): string[] {
  return model.annotatedFields.filter(({ annotations }) => annotations.has(JsonIgnore)).map(({ name }) => name);
}

/** Copies only what must change, since `JSON.stringify` with a replacer is several times slower. */
function plain(value: unknown, mask: JsonMask | undefined, depth: number): unknown {
  if (typeof value !== 'object' || value === null) return typeof value === 'bigint' ? String(value) : value;
  if (depth > MAX_DEPTH) {
    throw new VernalError('REPLY_NOT_SERIALIZABLE', 'The reply refers to itself. Break the cycle with @JsonIgnore().');
  }
  if (Array.isArray(value)) {
    let copy: unknown[] | undefined;
    for (let at = 0; at < value.length; at++) {
      const item = plain(value[at], mask, depth + 1);
      if (item !== value[at]) (copy ??= [...value])[at] = item;
    }
    return copy ?? value;
  }

  let source = value as Record<string, unknown>;
  let ignored: readonly string[] | undefined;
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype !== Object.prototype && prototype !== null) {
    if (types.isDate(value)) return value;
    if (types.isSet(value)) return plain([...value], mask, depth + 1);
    if (types.isMap(value)) return plain(Object.fromEntries(value as Map<string, unknown>), mask, depth + 1);
    if (typeof source['next'] === 'function' && Symbol.iterator in value) {
      return plain([...(value as Iterable<unknown>)], mask, depth + 1);
    }
    ignored = ignoredByPrototype.get(prototype);
    if (!ignored) {
      const tag = String((value as { [Symbol.toStringTag]?: string })[Symbol.toStringTag]);
      if (Object.hasOwn(NOT_DATA, tag)) {
        throw new VernalError(
          'REPLY_NOT_SERIALIZABLE',
          `The reply holds a ${tag}, which JSON would show as {}. ${NOT_DATA[tag]}`,
        );
      }
      const model = reflectInstance(value);
      ignoredByPrototype.set(prototype, (ignored = model ? ignoredFields(model) : []));
    }
  }
  if (typeof source['toJSON'] === 'function') {
    const written: unknown = source['toJSON']();
    if (typeof written !== 'object' || written === null || Array.isArray(written))
      return plain(written, mask, depth + 1);
    source = { ...written, toJSON: undefined };
  }

  let copy: Record<string, unknown> | undefined;
  for (const key in source) {
    const member = source[key];
    const hidden = mask?.ignored.has(key) || ignored?.includes(key);
    const shown = hidden ? undefined : plain(member, mask && (mask.fields.get(key) ?? mask.rest), depth + 1);
    if (shown !== member) (copy ??= { ...source })[key] = shown;
  }
  return copy ?? source;
}
