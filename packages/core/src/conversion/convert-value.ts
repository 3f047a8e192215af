import { types } from 'node:util';
import { reflectClass, reflectInstance } from '../reflection/reflect-class.js';
import type { Class, LiteralType, ObjectType, TupleType, TypeDescription, UnionType } from '../types/description.js';
import { formatType } from '../types/format-type.js';
import { findSupertype } from '../types/match-type.js';
import { ConversionNotSupportedError, TypeMismatchError } from './conversion-errors.js';
import { splitList } from './parse-text.js';
import { looselyNames, type Scalar, scalarOf } from './scalar-types.js';

const ANY: TypeDescription = { kind: 'any' };
const NEVER_NULL = new Set(['number', 'boolean', 'bigint']);

/**
 * Converts trusted input, such as configuration text or a value from XML, to a declared type. A value that has the
 * type already is returned as it is, and so is a collection whose elements all do.
 */
export function convertValue(value: unknown, type: TypeDescription): unknown {
  if (value === undefined) return value;
  if (value === null && !NEVER_NULL.has(type.kind)) return value;
  const scalar = scalarOf(type);
  if (scalar) return convertScalar(value, type, scalar);
  switch (type.kind) {
    case 'any':
    case 'unknown':
    case 'unreflected':
    case 'unsupported':
      return value;
    case 'union':
      return convertUnion(value, type);
    case 'array':
      return convertItems(itemsOf(value, type), () => type.element);
    case 'tuple':
      return convertTuple(value, type);
    case 'object-type':
      return convertObject(value, type);
    default:
      if (typeof value === type.kind || (type.kind === 'object' && typeof value === 'function')) return value;
      throw new ConversionNotSupportedError(value, formatType(type));
  }
}

function convertScalar(value: unknown, type: TypeDescription, scalar: Scalar): unknown {
  if (scalar.is(value)) return value;
  if (value !== null && !isPrimitive(value)) throw new ConversionNotSupportedError(value, formatType(type));
  const parsed = value === null ? undefined : scalar.parse(String(value));
  if (parsed !== undefined) return parsed;
  if (type.kind === 'literal' && looselyNames(String(value), type)) return type.value;
  throw new TypeMismatchError(value, scalar.expected);
}

function convertUnion(value: unknown, type: UnionType): unknown {
  const members = type.members.filter(({ kind }) => kind !== 'null' && kind !== 'undefined');
  if (members.some((member) => scalarOf(member)?.is(value))) return value;
  if (value === '' && type.members.some(({ kind }) => kind === 'null')) return null;
  if (members.length === 1) return convertValue(value, members[0]!);

  const literals = members.filter((member): member is LiteralType => member.kind === 'literal');
  if (isPrimitive(value)) {
    const text = String(value);
    const exact = literals.find((literal) => literal.name === text || scalarOf(literal)!.parse(text) !== undefined);
    const named = exact ? [exact] : literals.filter((literal) => looselyNames(text, literal));
    if (named.length === 1) return named[0]!.value;
  }
  // `1` is a number before it is a boolean, and one value is a scalar before it is a list.
  const rank = (member: TypeDescription): number => (member.kind === 'boolean' ? 1 : scalarOf(member) ? 0 : 2);
  for (const member of members.filter(({ kind }) => kind !== 'literal').sort((a, b) => rank(a) - rank(b))) {
    try {
      return convertValue(value, member);
    } catch (error) {
      if (!(error instanceof TypeMismatchError || error instanceof ConversionNotSupportedError)) throw error;
    }
  }
  if (!isPrimitive(value)) throw new ConversionNotSupportedError(value, formatType(type));
  const choices = members.map((member) => scalarOf(member)?.expected ?? formatType(member));
  throw new TypeMismatchError(value, `one of ${choices.join(', ')}`);
}

function convertTuple(value: unknown, type: TupleType): unknown {
  const items = itemsOf(value, type);
  const required = type.elements.filter(({ optional }) => !optional).length;
  if (items.length < required || (!type.rest && items.length > type.elements.length)) {
    throw new TypeMismatchError(value, `a list of the form ${formatType(type)}`);
  }
  return convertItems(items, (index) => type.elements[index]?.type ?? type.rest!);
}

function convertObject(value: unknown, type: ObjectType): unknown {
  const [first = ANY, second = ANY] = type.args ?? [];
  if (type.id === 'global#Set' || type.id === 'global#ReadonlySet') {
    const items = itemsOf(value, type);
    const converted = convertItems(items, () => first);
    return types.isSet(value) && converted === items ? value : new Set(converted);
  }
  if (type.id === 'global#Map' || type.id === 'global#ReadonlyMap') {
    const { entries, changed } = convertEntries(value, type, first, second);
    return types.isMap(value) && !changed ? value : new Map(entries);
  }
  const index = type.index ?? (type.id === 'global#Record' ? { key: first, value: second } : undefined);
  if (index && !reflectInstance(value)?.described) {
    const { entries, changed } = convertEntries(value, type, index.key, index.value);
    return !types.isMap(value) && !changed ? value : Object.fromEntries(entries as [string, unknown][]);
  }
  if (!isPrimitive(value) && isInstance(value, type)) return value;
  const target = typeof value === 'string' ? loadedClass(type) : undefined;
  if (target && takesText(target)) return new (target as unknown as new (text: unknown) => unknown)(value);
  throw new ConversionNotSupportedError(value, formatType(type));
}

/** Matching is nominal where the object's class is described. Of other objects, only a class can be checked. */
function isInstance(value: unknown, type: ObjectType): boolean {
  const model = reflectInstance(value);
  if (type.id === undefined || (model && findSupertype(model.type, type.id))) return true;
  const target = loadedClass(type);
  if (target) return value instanceof target;
  if (type.id.startsWith('global#')) return true;
  return !model?.described && !Array.isArray(value) && !types.isSet(value) && !types.isMap(value);
}

function loadedClass(type: ObjectType): Class | undefined {
  const loaded = type.load?.();
  if (typeof loaded === 'function') return loaded;
  // Conversion cannot wait for an import, and must not leave its failure unhandled.
  loaded?.catch(() => undefined);
  return undefined;
}

function takesText(target: Class): boolean {
  const { parameters, abstract } = reflectClass(target);
  return !abstract && parameters.length === 1 && parameters[0]!.type.kind === 'string';
}

function itemsOf(value: unknown, type: TypeDescription): readonly unknown[] {
  if (Array.isArray(value)) return value;
  if (types.isSet(value)) return [...value];
  if (types.isMap(value)) throw new ConversionNotSupportedError(value, formatType(type));
  return typeof value === 'string' ? splitList(value) : [value];
}

function convertItems(items: readonly unknown[], typeAt: (index: number) => TypeDescription): readonly unknown[] {
  const converted = items.map((item, index) => convertValue(item, typeAt(index)));
  return converted.every((item, index) => Object.is(item, items[index])) ? items : converted;
}

function convertEntries(
  value: unknown,
  type: ObjectType,
  keyType: TypeDescription,
  valueType: TypeDescription,
): { entries: [unknown, unknown][]; changed: boolean } {
  if (!types.isMap(value) && (typeof value !== 'object' || reflectInstance(value))) {
    throw new ConversionNotSupportedError(value, formatType(type));
  }
  const source = types.isMap(value) ? [...value] : Object.entries(value as object);
  const entries = source.map(([key, item]): [unknown, unknown] => [
    convertValue(key, keyType),
    convertValue(item, valueType),
  ]);
  if (new Set(entries.map(([key]) => key)).size < entries.length) {
    throw new TypeMismatchError(value, `a ${formatType(type)}, since two of its keys convert to the same value`);
  }
  const changed = entries.some(([key, item], at) => key !== source[at]![0] || !Object.is(item, source[at]![1]));
  return { entries, changed };
}

function isPrimitive(value: unknown): boolean {
  return typeof value !== 'object' && typeof value !== 'function';
}
