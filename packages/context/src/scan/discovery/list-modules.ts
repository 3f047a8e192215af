import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { unreadableIndex } from './scan-errors.js';

/** What the compile step recorded of a module. */
export interface IndexedModule {
  /** The names under which it exports classes of its own, in source order. */
  readonly exports?: readonly string[];
  /** Whether one of those is a component. */
  readonly components?: true;
  readonly unexported?: readonly { readonly name: string; readonly place: string }[];
  /** The modules with a top-level `await` that importing it waits for, relative to the index's folder. */
  readonly awaits?: readonly string[];
}

/** A module in a scanned folder. */
export interface ListedModule {
  readonly file: string;
  /** The index that covers its folder, if the compile step wrote one. */
  readonly index: Index | undefined;
  /** Absent if that index does not know the file as it is now. */
  readonly entry: IndexedModule | undefined;
}

export interface Index {
  readonly directory: string;
  readonly modules: Readonly<Record<string, IndexedModule | undefined>>;
  /** For sources, which change under a running tool: each file's state when it was indexed. */
  readonly inputs?: Readonly<Record<string, string>>;
}

interface Indexes {
  readonly built?: Index | undefined;
  readonly sources?: Index | undefined;
}

const BUILT_INDEX = 'vernal.components.json';
const SOURCE_INDEX = 'node_modules/.cache/vernal/sources.json';
const MODULE = /\.([cm]?[jt]s|tsx)$/;
const SOURCE = /\.[cm]?tsx?$/;
const NEVER_SCANNED = /\.(test|spec|d)\.[cm]?[jt]sx?$/;
const SKIPPED_FOLDER = /^(\.|node_modules$|__tests__$|__mocks__$)/;

export function isSource(file: string): boolean {
  return SOURCE.test(file);
}

/** The modules in a folder and below, without tests, in path order. */
export function listModules(root: string): ListedModule[] {
  const modules: ListedModule[] = [];
  const visited = new Set<string>();
  const visit = (folder: string, outer: Indexes): void => {
    if (visited.has(folder)) return;
    visited.add(folder);
    const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
    const indexes = indexesIn(folder, outer, (name) => entries.some((entry) => entry.name === name));
    for (const entry of entries) {
      const path = folder + sep + entry.name;
      const target = entry.isSymbolicLink() ? statSync(path, { throwIfNoEntry: false }) : entry;
      if (target?.isDirectory()) {
        if (SKIPPED_FOLDER.test(entry.name)) continue;
        if (target === entry) visit(path, indexes);
        else visit(realpathSync(path), indexesAbove(realpathSync(path)));
      } else if (target && MODULE.test(entry.name) && !NEVER_SCANNED.test(entry.name) && entry.name[0] !== '.') {
        const index = isSource(path) ? indexes.sources : indexes.built;
        modules.push({ file: path, index, entry: index && entryOf(index, path) });
      }
    }
  };
  visit(root, indexesAbove(root));
  return modules;
}

/** The files with a top-level `await` that importing the module waits for. */
export function awaitedBy({ index, entry }: ListedModule): string[] {
  return entry?.awaits?.map((file) => resolve(index!.directory, file)) ?? [];
}

function entryOf({ directory, modules, inputs }: Index, file: string): IndexedModule | undefined {
  const slashed = file.replaceAll(sep, '/');
  if (inputs) {
    const { size, mtimeMs, ctimeMs } = statSync(file);
    if (inputs[slashed] !== `${size} ${mtimeMs} ${ctimeMs}`) return undefined;
  }
  return modules[slashed.slice(directory.length + 1)];
}

function indexesAbove(folder: string): Indexes {
  const parent = dirname(folder);
  const has = (directory: string, name: string): boolean => existsSync(join(directory, name));
  if (parent === folder || has(folder, BUILT_INDEX) || has(folder, 'tsconfig.json')) return {};
  return indexesIn(parent, has(parent, 'package.json') ? {} : indexesAbove(parent), (name) => has(parent, name));
}

function indexesIn(folder: string, outer: Indexes, has: (name: string) => boolean): Indexes {
  return {
    built: has(BUILT_INDEX) ? readIndex(folder, BUILT_INDEX) : outer.built,
    sources: has('tsconfig.json') ? readSourceIndex(folder) : outer.sources,
  };
}

function readIndex(directory: string, name: string): Index {
  const file = join(directory, name);
  let stored: (Omit<Index, 'directory'> & { version?: unknown }) | null;
  try {
    stored = JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, '')) as typeof stored;
  } catch {
    throw unreadableIndex(file, 'is not UTF-8 JSON');
  }
  if (stored?.version !== 1 || typeof stored.modules !== 'object') throw unreadableIndex(file, 'is not in format 1');
  return { directory, modules: stored.modules, inputs: stored.inputs };
}

/** This one is only a cache. Without it, a source file is judged by its text. */
function readSourceIndex(directory: string): Index | undefined {
  try {
    return readIndex(directory, SOURCE_INDEX);
  } catch {
    return undefined;
  }
}
