import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { FileFormatError, readTextFile } from '@vernal/context/internal';
import { messageOf } from '@vernal/core/internal';

/** The folder and each above it. */
export function ancestorsOf(folder: string): string[] {
  const parent = dirname(folder);
  return parent === folder ? [folder] : [folder, ...ancestorsOf(parent)];
}

/**
 * The real folder of the package that `from` would import under this name. It is looked for by hand, because a
 * package's `exports` may hide its package.json, or offer nothing to `require`.
 */
export function findPackage(name: string, from: string): string | undefined {
  const folder = ancestorsOf(from)
    .filter((ancestor) => basename(ancestor) !== 'node_modules')
    .map((ancestor) => join(ancestor, 'node_modules', name))
    .find((candidate) => existsSync(join(candidate, 'package.json')));
  return folder && realpathSync(folder);
}

export function readJsonFile<T>(path: string): T {
  const { name, text } = readTextFile(path);
  try {
    return (JSON.parse(text) ?? {}) as T;
  } catch (error) {
    throw new FileFormatError({ file: name }, messageOf(error));
  }
}
