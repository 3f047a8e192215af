import { existsSync, realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { NamespaceHandler } from '@vernal/core';
import { messageOf } from '@vernal/core/internal';
import { readTextFile } from '../files/text-file.js';
import { conflict, type Element, invalid } from './element.js';

interface Manifest {
  readonly dependencies?: object;
  readonly devDependencies?: object;
  readonly vernal?: { readonly xmlNamespaces?: Readonly<Record<string, string>> };
}

/**
 * The handler that a package declares for the element's namespace. It looks in the packages of the file and of the
 * working directory, in their dependencies, and onwards through those that have a `vernal` key, as starters do.
 */
export async function findHandler(element: Element): Promise<NamespaceHandler> {
  const roots = [dirname(element.path), process.cwd()].flatMap((folder) => findUp(folder, 'package.json') ?? []);
  const manifests = new Set(roots);
  for (const path of manifests) {
    const { vernal, dependencies, devDependencies } = readManifest(path, element);
    const handlers = vernal?.xmlNamespaces ?? {};
    if (Object.hasOwn(handlers, element.namespace))
      return load(resolve(dirname(path), handlers[element.namespace]!), element);
    const isRoot = roots.includes(path);
    if (!isRoot && !vernal) continue;
    for (const name of Object.keys({ ...dependencies, ...(isRoot ? devDependencies : undefined) })) {
      const found = findUp(dirname(path), join('node_modules', name, 'package.json'));
      if (found) manifests.add(found);
    }
  }
  throw invalid(
    element,
    `Nothing reads <${element.writtenName}>, of the namespace ${element.namespace}. ` +
      'Depend on the package that provides it, or give the context a handler with registerNamespace().',
  );
}

function findUp(folder: string, file: string): string | undefined {
  const path = join(folder, file);
  if (existsSync(path)) return realpathSync(path);
  return dirname(folder) === folder ? undefined : findUp(dirname(folder), file);
}

function readManifest(path: string, element: Element): Manifest {
  try {
    return JSON.parse(readTextFile(path).text) as Manifest;
  } catch (error) {
    throw conflict(element, `${path} cannot be searched for a namespace handler: ${messageOf(error)}`);
  }
}

async function load(path: string, element: Element): Promise<NamespaceHandler> {
  const { default: handler } = (await import(pathToFileURL(path).href).catch((error: unknown) => {
    throw conflict(element, `The handler for ${element.namespace} cannot be loaded: ${messageOf(error)}`, error);
  })) as { default?: NamespaceHandler };
  if (typeof handler?.parse === 'function') return handler;
  throw conflict(element, `${path} should export a NamespaceHandler as its default.`);
}
