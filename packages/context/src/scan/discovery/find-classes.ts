import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Class } from '@vernal/core';

export interface Search {
  readonly folder: URL;
  /** The class whose annotation asked for the scan. Its module is loaded already, and may still be running. */
  readonly origin?: Class | undefined;
  /** Whether classes without a stereotype are wanted too, because an include filter may accept them. */
  readonly undecorated: boolean;
}

const MODULE = /\.[cm]?[jt]s$/;
const NOT_A_COMPONENT = /(^|[\\/])(node_modules|__tests__)[\\/]|\.(test|spec|d)\.[cm]?[jt]s$/;

/** The classes in a folder and below that may be components, in path order. The caller applies the filters. */
export async function findClasses({ folder }: Search): Promise<Class[]> {
  const root = fileURLToPath(folder);
  const files = (await readdir(root, { recursive: true })).filter(
    (file) => MODULE.test(file) && !NOT_A_COMPONENT.test(file),
  );
  const classes = new Set<Class>();
  for (const file of files.sort()) {
    const exports = (await import(pathToFileURL(join(root, file)).href)) as Record<string, unknown>;
    for (const value of Object.values(exports))
      if (typeof value === 'function' && value.prototype) classes.add(value as Class);
  }
  return [...classes];
}
