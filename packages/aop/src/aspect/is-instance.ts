import { types } from 'node:util';
import type { TypeDescription } from '@vernal/core';
import { type ObjectType, reflectInstance } from '@vernal/core/internal';

/** Whether a value is of a declared type, as far as the value itself can tell. A class is told by name, and data by shape. */
export function isInstance(value: unknown, type: TypeDescription, enclosing: readonly unknown[] = []): boolean {
  switch (type.kind) {
    case 'any':
    case 'unknown':
    case 'unreflected':
      return true;
    case 'union':
      return type.members.some((member) => isInstance(value, member, enclosing));
    case 'literal':
      return value === type.value;
    case 'null':
      return value === null;
    case 'void':
      return value === undefined;
    case 'object':
      return typeof value === 'object' && value !== null;
    case 'array':
      return Array.isArray(value) && value.every((element) => isInstance(element, type.element, enclosing));
    case 'tuple':
      return Array.isArray(value);
    case 'object-type':
      return isOfClass(value, type) || (!type.load && hasShape(value, type, enclosing));
    default:
      return typeof value === type.kind;
  }
}

/** Whether `isInstance` can ever say yes. */
export function isTestable(type: TypeDescription): boolean {
  if (type.kind === 'union') return type.members.every(isTestable);
  if (type.kind === 'array') return isTestable(type.element);
  return type.kind === 'object-type'
    ? type.id !== undefined || type.properties !== undefined
    : type.kind !== 'unsupported';
}

function hasShape(value: unknown, { properties }: ObjectType, enclosing: readonly unknown[]): boolean {
  if (!properties || typeof value !== 'object' || value === null) return false;
  if (enclosing.includes(value)) return true;
  return properties.every(({ name, type, optional }) => {
    const member = (value as Record<string, unknown>)[name];
    if (member === undefined) return optional === true || isInstance(member, type);
    return !isTestable(type) || isInstance(member, type, [...enclosing, value]);
  });
}

function isOfClass(value: unknown, { id, name }: ObjectType): boolean {
  if (id === 'global#Error' && types.isNativeError(value)) return true;
  let model = reflectInstance(value);
  if (model?.type.supertypes?.some((supertype) => supertype.id === id)) return true;
  // A built-in or a third party's class has no description, and so no identity but its name.
  for (; model; model = model.parent) if (model.described ? model.type.id === id : model.name === name) return true;
  return false;
}
