import 'reflect-metadata';
import { VernalError } from '../errors/vernal-error.js';
import type { Class } from '../types/description.js';

interface StoredKey {
  readonly annotationName: string;
  readonly options: { readonly targets?: readonly string[]; readonly repeatable?: boolean };
}

/** One use of an annotation. */
export interface StoredAnnotation {
  readonly key: StoredKey;
  readonly value: unknown;
}

/** The annotations on a class or member, and on each of its parameters, in source order. */
export interface Annotated {
  readonly own: StoredAnnotation[];
  readonly parameters: (StoredAnnotation[] | undefined)[];
}

/** What was written on one class, without anything inherited. */
export interface ClassRecord extends Annotated {
  members: Map<string, Annotated> | undefined;
  statics: Map<string, Annotated> | undefined;
}

const RECORD = Symbol('vernal.annotations');

export function recordOf(type: Class): ClassRecord | undefined {
  return Reflect.getOwnMetadata(RECORD, type) as ClassRecord | undefined;
}

export function recordAnnotation(
  annotation: StoredAnnotation,
  target: object,
  member: string | symbol | undefined,
  detail: PropertyDescriptor | number | undefined,
): void {
  const isStatic = typeof target === 'function';
  const type = (isStatic ? target : target.constructor) as Class;
  const { annotationName, options } = annotation.key;
  const misuse = (problem: string): VernalError => {
    const place = member === undefined ? type.name : `${type.name}.${String(member)}`;
    return new VernalError('ANNOTATION_MISUSED', `@${annotationName}() on ${place} ${problem}.`);
  };

  const kind = targetKind(member, detail);
  if (options.targets && !options.targets.includes(kind)) {
    throw misuse(`stands on a ${kind}, but belongs on a ${options.targets.join(' or ')}`);
  }
  if (typeof member === 'symbol') throw misuse('stands on a member named by a symbol, which cannot be annotated');

  let record = recordOf(type);
  if (!record) {
    record = { own: [], parameters: [], members: undefined, statics: undefined };
    Reflect.defineMetadata(RECORD, record, type);
  }
  const holder = member === undefined ? record : memberRecord(record, member, isStatic);
  const list = typeof detail === 'number' ? (holder.parameters[detail] ??= []) : holder.own;
  if (!options.repeatable && list.some(({ key }) => key === annotation.key)) throw misuse('is given twice');
  // Decorators run from the bottom up.
  list.unshift(annotation);
}

function targetKind(member: string | symbol | undefined, detail: PropertyDescriptor | number | undefined): string {
  if (typeof detail === 'number') return 'parameter';
  if (member === undefined) return 'class';
  return typeof detail?.value === 'function' ? 'method' : 'field';
}

function memberRecord(record: ClassRecord, name: string, isStatic: boolean): Annotated {
  const members: Map<string, Annotated> = isStatic ? (record.statics ??= new Map()) : (record.members ??= new Map());
  let member = members.get(name);
  if (!member) members.set(name, (member = { own: [], parameters: [] }));
  return member;
}
