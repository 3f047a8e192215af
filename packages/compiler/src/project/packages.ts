import { existsSync, readFileSync } from 'node:fs';
import { posix, sep } from 'node:path';

export interface Manifest {
  readonly name?: string;
  readonly type?: string;
  readonly main?: string;
  readonly types?: string;
  readonly typings?: string;
  readonly exports?: unknown;
  readonly dependencies?: Readonly<Record<string, string>>;
  readonly optionalDependencies?: Readonly<Record<string, string>>;
  readonly vernal?: { readonly autoConfiguration?: unknown };
}

export interface Package {
  readonly directory: string;
  /** The name that code imports it by, so `@types/pg` is `pg`. */
  readonly name: string;
  readonly manifest: Manifest;
}

/** A path as the checker spells it. */
export function slashed(path: string): string {
  return sep === '/' ? path : path.replaceAll(sep, '/');
}

export function isDeclarationFile(file: string): boolean {
  return /\.d\.[cm]?ts$/.test(file);
}

/** A module's path without the extension, which differs between its source, its code and its declarations. */
export function stemOf(file: string): string {
  return file.replace(/(\.d)?\.[cm]?[jt]sx?$/, '');
}

export function* ancestorsOf(directory: string): Generator<string> {
  for (let current = directory; ; current = posix.dirname(current)) {
    yield current;
    if (!current.includes('/') || current === '/') return;
  }
}

/** The nearest path of this name in the directory or above it. */
export function findUpwards(directory: string, name: string): string | undefined {
  for (const ancestor of ancestorsOf(directory)) {
    const path = posix.join(ancestor, name);
    if (existsSync(path)) return path;
  }
  return undefined;
}

export function readManifest(file: string): Manifest {
  try {
    return JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, '')) as Manifest;
  } catch (cause) {
    throw new Error(`${file} could not be read as UTF-8 JSON: ${(cause as Error).message}`, { cause });
  }
}

/** Finds the package that holds a file. */
export class Packages {
  readonly #byDirectory = new Map<string, Package | undefined>();
  readonly #fallback: Package;

  /** Files under no package.json count as one package in `directory`. */
  constructor(directory: string) {
    this.#fallback = { directory, name: 'app', manifest: {} };
  }

  of(file: string): Package {
    return this.#in(posix.dirname(file)) ?? this.#fallback;
  }

  #in(directory: string): Package | undefined {
    if (this.#byDirectory.has(directory)) return this.#byDirectory.get(directory);
    const file = posix.join(directory, 'package.json');
    const manifest = existsSync(file) ? readManifest(file) : undefined;
    const parent = posix.dirname(directory);
    // A package.json with no name only sets the module format of a folder, unless there is no other.
    const outer = manifest?.name || parent === directory || parent === '.' ? undefined : this.#in(parent);
    const name = (manifest?.name ?? 'app').replace(/^@types\/(.+)__/, '@$1/').replace(/^@types\//, '');
    const found = outer ?? (manifest && { directory, name, manifest });
    this.#byDirectory.set(directory, found);
    return found;
  }
}
