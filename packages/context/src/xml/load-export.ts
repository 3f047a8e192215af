import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Class } from '@vernal/core';
import { messageOf } from '@vernal/core/internal';
import type { Element } from './element.js';
import { CannotLoadBeanClassError } from './xml-errors.js';

const EXTENSIONS = ['.js', '.mjs', '.cjs', '.ts', '.mts', '.cts'];
const ENDINGS = [...EXTENSIONS, ...EXTENSIONS.map((extension) => `/index${extension}`)];

type Exports = Readonly<Record<string, unknown>>;

/** Finds the exports that bean files name, as in `model.Car`, `./model.js#Car` and `some-package#Name`. */
export class ExportLoader {
  readonly #modules = new Map<string, Promise<Exports>>();

  async loadClass(name: string, element: Element): Promise<Class> {
    const value = await this.load(name, element);
    if (typeof value === 'function') return value as Class;
    throw new CannotLoadBeanClassError(element.location, name, `it is a ${typeof value}, not a class.`);
  }

  async load(name: string, element: Element): Promise<unknown> {
    const fail = (reason: string): Error => new CannotLoadBeanClassError(element.location, name, reason);
    const cut = name.lastIndexOf(name.includes('#') ? '#' : '.');
    if (cut <= 0) throw fail(`it names no module. Write module.${name} or some-package#${name}.`);
    const [module, exported] = [name.slice(0, cut), name.slice(cut + 1)];
    const exports = await this.#import(module, name[cut] === '#', element.path).catch((error: unknown) => {
      throw fail(messageOf(error));
    });
    // Node cannot always tell the names that a CommonJS module exports.
    const holder = [exports, Object(exports.default) as Exports].find((object) => Object.hasOwn(object, exported));
    if (holder) return holder[exported];
    const names = Object.keys(exports);
    const listed = names.slice(0, 20).join(', ') + (names.length > 20 ? ', …' : '');
    throw fail(`the module '${module}' has no export '${exported}'. It exports ${listed || 'nothing'}.`);
  }

  /** A static member, as in `model.Car.MAX_SEATS`, or else an export itself, as in `model.MAX_SEATS`. */
  async loadConstant(name: string, element: Element): Promise<unknown> {
    const cut = name.lastIndexOf('.');
    const [ownerName, member] = [name.slice(0, cut), name.slice(cut + 1)];
    const owner = await this.load(ownerName, element).catch(() => undefined);
    if (owner === undefined) return this.load(name, element);
    if (member in Object(owner)) return (owner as Exports)[member];
    throw new CannotLoadBeanClassError(element.location, name, `${ownerName} has no static member '${member}'.`);
  }

  #import(module: string, isSpecifier: boolean, from: string): Promise<Exports> {
    const key = `${dirname(from)}\0${isSpecifier}\0${module}`;
    let exports = this.#modules.get(key);
    if (!exports) {
      exports = locate(module, isSpecifier, from).then((url) => import(url) as Promise<Exports>);
      this.#modules.set(key, exports);
    }
    return exports;
  }
}

async function locate(module: string, isSpecifier: boolean, from: string): Promise<string> {
  if (!isSpecifier) return existingModule(join(dirname(from), ...module.split('.')));
  if (module.startsWith('.')) return existingModule(resolve(dirname(from), module).replace(/\.[cm]?[jt]s$/, ''));
  if (/^(?!node:)[a-z][a-z\d+.-]*:/i.test(module)) throw new Error('a module is named by its package or its path.');
  // Node's own resolver cannot be asked from another file's point of view without a flag.
  const { resolve: resolveImport } = await import('import-meta-resolve');
  try {
    return resolveImport(module, pathToFileURL(from).href);
  } catch {
    return resolveImport(module, pathToFileURL(resolve('package.json')).href);
  }
}

function existingModule(stem: string): string {
  const ending = ENDINGS.find((candidate) => existsSync(stem + candidate));
  if (ending) return pathToFileURL(stem + ending).href;
  throw new Error(`there is no module ${stem}.js or ${stem}.ts.`);
}
