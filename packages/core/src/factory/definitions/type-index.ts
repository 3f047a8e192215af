import type { TypeDescription } from '../../types/description.js';
import { identityOf, type Match, matchType } from '../../types/match-type.js';
import type { BeanRecord } from '../model.js';
import { classInScope } from './traits.js';

const NONE: readonly never[] = [];

/** Finds the beans that may have a type without looking at the others, so that a plan stays linear. */
export class TypeIndex {
  readonly #byIdentity = new Map<string, BeanRecord[]>();
  /** Beans of classes that the compile step never saw. They have no identity that a declared type could share. */
  readonly #foreign = new Set<BeanRecord>();
  readonly #indexed = new Set<BeanRecord>();

  /** Adding a record again picks up its new types. Its old entries stay, so callers check each with `matchBean`. */
  add(record: BeanRecord): void {
    const { type, provides, model } = record.traits;
    const again = this.#indexed.has(record);
    this.#indexed.add(record);
    this.#addType(record, type, again);
    for (const provided of provides) this.#addType(record, provided, again);
    if (model && !model.described) this.#foreign.add(record);
  }

  /** Undefined when the type has no identity, so that any bean may match. */
  find(type: TypeDescription): readonly BeanRecord[] | undefined {
    const identity = identityOf(type);
    if (identity === undefined) return undefined;
    const found = this.#byIdentity.get(identity) ?? NONE;
    if (this.#foreign.size === 0 || identity.startsWith('class:') || !classInScope(type)) return found;
    return [...new Set([...found, ...this.#foreign])].sort(bySequence);
  }

  #addType(record: BeanRecord, type: TypeDescription, again: boolean): void {
    this.#put(identityOf(type), record, again);
    if (type.kind === 'object-type') for (const { id } of type.supertypes ?? NONE) this.#put(id, record, again);
  }

  #put(identity: string | undefined, record: BeanRecord, again: boolean): void {
    if (identity === undefined) return;
    const records = this.#byIdentity.get(identity);
    if (!records) return void this.#byIdentity.set(identity, [record]);
    const last = records.at(-1)!;
    if (last === record || (again && records.includes(record))) return;
    records.push(record);
    if (last.sequence > record.sequence) records.sort(bySequence);
  }
}

export function bySequence(a: BeanRecord, b: BeanRecord): number {
  return a.sequence - b.sequence;
}

/** How well a bean's declared types serve the required one. */
export function matchBean(record: BeanRecord, required: TypeDescription): Match {
  if (record.removed) return 'none';
  const { type, provides, model } = record.traits;
  let best = matchType(type, required);
  for (let index = 0; best !== 'exact' && index < provides.length; index++) {
    const match = matchType(provides[index]!, required);
    if (match !== 'none') best = match;
  }
  if (best !== 'none' || !model || model.described) return best;
  const wanted = classInScope(required);
  return wanted && (model.class === wanted || model.class.prototype instanceof wanted) ? 'exact' : 'none';
}
