import type { ClassModel } from '../reflection/class-model.js';
import { reflectClass, reflectInstance } from '../reflection/reflect-class.js';

/** The model of an object's class or, for an object literal, of a class with the same methods and no declared types. */
export function reflectObject(object: object, name = 'Object'): ClassModel {
  const model = reflectInstance(object);
  if (model) return model;
  const standIn = Object.defineProperty(class {}, 'name', { value: name });
  for (const [key, { value }] of Object.entries(Object.getOwnPropertyDescriptors(object)))
    if (typeof value === 'function' && key !== 'constructor') Object.defineProperty(standIn.prototype, key, { value });
  return reflectClass(standIn);
}
