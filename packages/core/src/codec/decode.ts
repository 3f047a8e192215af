import { UnreadableValueError } from './codec-errors.js';
import { FORMAT_VERSION, type StoredNode, type StoredValue, TYPED_ARRAYS } from './format.js';
import type { KnownClasses } from './known-classes.js';

/** Reads what `Encoder` wrote. No constructor or setter of the program's classes runs. */
export function decode(text: string, classes: KnownClasses): unknown {
  try {
    const stored: unknown = JSON.parse(text);
    if (!Array.isArray(stored) || typeof stored[0] !== 'number') throw damaged();
    const [version, root, ...nodes] = stored as [number, StoredValue, ...StoredNode[]];
    if (version !== FORMAT_VERSION)
      throw new UnreadableValueError(`it has format ${version}, and this version reads format ${FORMAT_VERSION}`);
    const objects = nodes.map((node) => create(node, classes));
    nodes.forEach((node, place) => fill(objects[place]!, node, objects));
    return read(root, objects);
  } catch (error) {
    // The parser's own error is left out, because it quotes the text.
    throw error instanceof UnreadableValueError ? error : damaged();
  }
}

function damaged(): UnreadableValueError {
  return new UnreadableValueError('it is damaged');
}

function read(stored: StoredValue | undefined, objects: readonly object[]): unknown {
  if (stored === undefined) throw damaged();
  if (typeof stored !== 'object' || stored === null) return stored;
  if (typeof stored[0] === 'number' && stored[0] in objects) return objects[stored[0]];
  if (stored[0] === 'undefined') return undefined;
  if (stored[0] === 'number') return Number(stored[1]);
  if (stored[0] === 'bigint') return BigInt(stored[1]);
  throw damaged();
}

function create(node: StoredNode, classes: KnownClasses): object {
  switch (node[0]) {
    case 'array':
      return [];
    case 'set':
      return new Set();
    case 'map':
      return new Map();
    case 'object':
      return {};
    case 'dictionary':
      return Object.create(null) as object;
    case 'instance': {
      const type = classes.find(node[1]);
      if (type) return Object.create(type.prototype as object) as object;
      throw new UnreadableValueError(`it holds a ${JSON.stringify(node[1])}, which no declared type leads to`);
    }
    case 'date':
      return new Date(node[1] ?? NaN);
    case 'regexp':
      return new RegExp(node[1], node[2]);
    case 'url':
      return new URL(node[1]);
    case 'bytes': {
      const bytes = Buffer.from(node[2], 'base64');
      if (node[1] === 'Buffer') return bytes;
      // A copy, since a small Buffer is a view of a shared pool.
      const { buffer } = new Uint8Array(bytes);
      return node[1] === 'ArrayBuffer' ? buffer : new (TYPED_ARRAYS.get(node[1])!)(buffer);
    }
    default:
      throw damaged();
  }
}

function fill(object: object, node: StoredNode, objects: readonly object[]): void {
  const at = (index: number): unknown => read(node[index], objects);
  switch (node[0]) {
    case 'array':
      for (let index = 1; index < node.length; index++) (object as unknown[]).push(at(index));
      break;
    case 'set':
      for (let index = 1; index < node.length; index++) (object as Set<unknown>).add(at(index));
      break;
    case 'map':
      for (let index = 1; index < node.length; index += 2)
        (object as Map<unknown, unknown>).set(at(index), at(index + 1));
      break;
    case 'object':
    case 'dictionary':
    case 'instance':
      for (let index = node[0] === 'instance' ? 2 : 1; index < node.length; index += 2)
        define(object, node[index], at(index + 1));
  }
}

function define(object: object, key: unknown, value: unknown): void {
  if (typeof key !== 'string') throw damaged();
  // Assigning is faster, but would run an inherited setter, such as that of `__proto__`.
  if (key in object)
    Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
  else (object as Record<string, unknown>)[key] = value;
}
