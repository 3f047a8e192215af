import { types } from 'node:util';
import type { TypeDescription } from '@vernal/core';
import { type ObjectType, reflectInstance } from '@vernal/core/internal';

/** Whether a value is of a declared type, as far as the value itself can tell. Matching is nominal. */
export function isInstance(value: unknown, type: TypeDescription): boolean {
  switch (type.kind) {
    case 'any':
    case 'unknown':
    case 'unreflected':
      return true;
    case 'union':
      return type.members.some((member) => isInstance(value, member));
    case 'literal':
      return value === type.value;
    case 'null':
      return value === null;
    case 'void':
      return value === undefined;
    case 'object':
      return typeof value === 'object' && value !== null;
    case 'array':
      return Array.isArray(value) && value.every((element) => isInstance(element, type.element));
    case 'tuple':
      return Array.isArray(value);
    case 'object-type':
      return isOfClass(value, type);
    default:
      return typeof value === type.kind;
  }
}

function isOfClass(value: unknown, { id, name }: ObjectType): boolean {
  if (id === 'global#Error' && types.isNativeError(value)) return true;
  let model = reflectInstance(value);
  if (model?.type.supertypes?.some((supertype) => supertype.id === id)) return true;
  // A built-in or a third party's class has no description, and so no identity but its name.
  for (; model; model = model.parent) if (model.described ? model.type.id === id : model.name === name) return true;
  return false;
}
