import { types } from 'node:util';
import type { Class } from '../types/description.js';
import { NotSerializableError } from './codec-errors.js';
import { FORMAT_VERSION, type StoredNode, type StoredValue, TYPED_ARRAYS } from './format.js';
import type { KnownClasses } from './known-classes.js';

/** An object, and how it was first reached, which is needed only to name it in an error. */
interface Found {
  readonly value: unknown;
  readonly holder: Found | undefined;
  readonly key: string | number;
}

/** Writes one value. */
export class Encoder {
  readonly #classes: KnownClasses;
  readonly #sortKeys: boolean;
  readonly #places = new Map<object, number>();
  readonly #found: Found[] = [];

  constructor(classes: KnownClasses, sortKeys: boolean) {
    this.#classes = classes;
    this.#sortKeys = sortKeys;
  }

  encode(value: unknown, name: string): string {
    const stored: unknown[] = [FORMAT_VERSION, this.#value(value, undefined, name)];
    // Writing a node may find more.
    for (const found of this.#found) stored.push(this.#node(found));
    return JSON.stringify(stored);
  }

  #value(value: unknown, holder: Found | undefined, key: string | number): StoredValue {
    switch (typeof value) {
      case 'string':
      case 'boolean':
        return value;
      case 'number':
        if (Object.is(value, -0)) return ['number', '-0'];
        return Number.isFinite(value) ? value : ['number', String(value)];
      case 'bigint':
        return ['bigint', String(value)];
      case 'undefined':
        return ['undefined'];
      case 'object': {
        if (value === null) return null;
        let place = this.#places.get(value);
        if (place === undefined) this.#places.set(value, (place = this.#found.push({ value, holder, key }) - 1));
        return [place];
      }
      default:
        throw refusal({ value, holder, key }, `it is a ${typeof value}`);
    }
  }

  #node(found: Found): StoredNode {
    const value = found.value as object;
    const prototype = Object.getPrototypeOf(value) as { constructor: Class } | null;
    const tag = Object.prototype.toString.call(value).slice(8, -1);
    if (tag === 'Object') {
      if (prototype === null) return ['dictionary', ...this.#properties(found)];
      if (Object.getPrototypeOf(prototype) === null) return ['object', ...this.#properties(found)];
      if (prototype.constructor.prototype !== prototype) throw refusal(found, 'it inherits from another object');
      const id = this.#classes.admit(prototype.constructor);
      if (typeof id !== 'string') throw refusal(found, id.problem);
      return ['instance', id, ...this.#properties(found)];
    }
    if (Buffer.isBuffer(value)) return ['bytes', 'Buffer', value.toString('base64')];
    const name = prototype?.constructor.name ?? tag;
    // A subclass of a built-in would come back as the built-in.
    const node = name === tag ? this.#builtIn(found, tag) : undefined;
    if (!node) throw refusal(found, `instances of ${name} are not supported`);
    return node;
  }

  #builtIn(found: Found, tag: string): StoredNode | undefined {
    const { value } = found;
    const item = (element: unknown, index: number): StoredValue => this.#value(element, found, index);
    if (Array.isArray(value)) return ['array', ...Array.from(value, item)];
    if (types.isDate(value)) return ['date', Number.isNaN(value.getTime()) ? null : value.getTime()];
    if (types.isSet(value)) return ['set', ...Array.from(value, item)];
    if (types.isMap(value)) return ['map', ...[...value].flatMap(([k, v], index) => [item(k, index), item(v, index)])];
    if (types.isRegExp(value)) return ['regexp', value.source, value.flags];
    if (tag === 'URL') return ['url', (value as URL).href];
    if (types.isArrayBuffer(value)) return ['bytes', tag, Buffer.from(value).toString('base64')];
    if (types.isTypedArray(value) && TYPED_ARRAYS.has(tag))
      return ['bytes', tag, Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('base64')];
    return undefined;
  }

  #properties(found: Found): StoredValue[] {
    const object = found.value as Record<string, unknown>;
    const keys = Object.keys(object);
    if (this.#sortKeys) keys.sort();
    const stored: StoredValue[] = [];
    for (const key of keys) stored.push(key, this.#value(object[key], found, key));
    return stored;
  }
}

function refusal(found: Found, problem: string): NotSerializableError {
  let path = '';
  for (let link: Found | undefined = found; link; link = link.holder) {
    const { key, holder } = link;
    path = (typeof key === 'number' ? `[${key}]` : holder ? `.${key}` : key) + path;
  }
  return new NotSerializableError(path, problem);
}
