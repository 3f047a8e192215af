import type { TypeDescription } from '../../types/description.js';
import type { BeanRecord } from '../model.js';
import { sortBeans } from './candidates.js';

/** A type that holds every bean of its element type. A bean that is null is left out. */
export interface Collection {
  readonly element: TypeDescription;
  build(records: readonly BeanRecord[], beans: unknown[]): unknown;
}

const UNREFLECTED: TypeDescription = { kind: 'unreflected' };
const exists = (bean: unknown): boolean => bean !== null;

export function collectionOf(type: TypeDescription): Collection | undefined {
  if (type.kind === 'array') return { element: type.element, build: toList };
  if (type.kind !== 'object-type' || !type.id?.startsWith('global#')) return undefined;
  const [first = UNREFLECTED, second = UNREFLECTED] = type.args ?? [];
  const isByName = first.kind === 'string' || first.kind === 'unreflected';
  switch (type.id.slice('global#'.length)) {
    case 'Iterable':
      return { element: first, build: toList };
    case 'Set':
    case 'ReadonlySet':
      return { element: first, build: (_, beans) => new Set(beans.filter(exists)) };
    case 'Map':
    case 'ReadonlyMap':
      return isByName ? { element: second, build: (...found) => new Map(toEntries(...found)) } : undefined;
    case 'Record':
      return isByName ? { element: second, build: (...found) => Object.fromEntries(toEntries(...found)) } : undefined;
    default:
      return undefined;
  }
}

export function toList(records: readonly BeanRecord[], beans: unknown[]): unknown[] {
  return sortBeans(records, beans).filter(exists);
}

function toEntries(records: readonly BeanRecord[], beans: unknown[]): (readonly [string, unknown])[] {
  return records.map(({ name }, index) => [name, beans[index]] as const).filter(([, bean]) => exists(bean));
}
