import { existsSync, mkdirSync, readdirSync, readFileSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { posix } from 'node:path';
import { isInside, type Layout } from '../project/layout.js';

// Only the kinds of file that a build writes are ever deleted, in case the folder also holds something of the user's.
const COMPILED = /\.([cm]?jsx?|d\.[cm]?ts)(\.map)?$/;
const RESOURCE = /\.(xml|properties)$/;

/** The bean definitions and properties among the sources, which are found beside the classes that they name. */
export function resourcesOf({ rootDir, outDir }: Layout, sources: readonly string[]): [string, Buffer][] {
  // When the sources lie beside the project's other files, only their own folders are searched.
  const search = (folder: string, deep: boolean): string[] =>
    readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const path = posix.join(folder, entry.name);
      if (!entry.isDirectory()) return RESOURCE.test(entry.name) ? [path] : [];
      return deep && !/^(\.|node_modules$|fixtures$|__tests__$)/.test(entry.name) ? search(path, deep) : [];
    });
  if (rootDir === outDir || sources.length === 0) return [];
  const files = isInside(rootDir, outDir)
    ? [...new Set(sources.map((file) => posix.dirname(file)))].flatMap((folder) => search(folder, false))
    : search(rootDir, true);
  return files.map((file) => [posix.join(outDir, posix.relative(rootDir, file)), readFileSync(file)]);
}

/** Writes the files that differ from what is on disk. */
export function writeOutput(files: ReadonlyMap<string, string | Buffer>): void {
  const folders = new Set<string>();
  for (const [file, content] of files) {
    const folder = posix.dirname(file);
    if (!folders.has(folder)) mkdirSync(folder, { recursive: true });
    folders.add(folder);
    if (!existsSync(file) || !readFileSync(file).equals(Buffer.from(content))) writeFileSync(file, content);
  }
}

/** Deletes the output of sources that no longer exist. */
export function removeStaleOutput(directory: string, current: ReadonlyMap<string, unknown>): void {
  for (const entry of readdirSync(directory, { withFileTypes: true })) {
    const path = posix.join(directory, entry.name);
    if (entry.isDirectory() && entry.name !== 'node_modules') {
      removeStaleOutput(path, current);
      if (readdirSync(path).length === 0) rmdirSync(path);
    } else if (entry.isFile() && (COMPILED.test(entry.name) || RESOURCE.test(entry.name)) && !current.has(path))
      rmSync(path);
  }
}
