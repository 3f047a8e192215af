import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Class, reflectClass, VernalError } from '@vernal/core';
import { messageOf } from '@vernal/core/internal';
import { AutoConfiguration } from './auto-configuration.js';
import { ancestorsOf, findPackage, readJsonFile } from './packages.js';

const RECORD = 'vernal.starters.json';

interface Manifest {
  readonly dependencies?: Readonly<Record<string, string>>;
  readonly optionalDependencies?: Readonly<Record<string, string>>;
  readonly vernal?: { readonly autoConfiguration?: string | readonly string[] };
}

/** A package that names an auto-configuration in its package.json. */
export interface Starter {
  readonly name: string;
  readonly folder: string;
  readonly modules: readonly string[];
}

/** The starters among the application's dependencies, those that its build recorded, and those that they depend on. */
export function findStarters(applicationFolder: string): Starter[] {
  const ancestors = ancestorsOf(applicationFolder);
  const root = ancestors.find((folder) => existsSync(join(folder, 'package.json')));
  const starters = new Map<string, Starter>();

  const visit = (name: string, from: string, required: boolean): void => {
    const folder = findPackage(name, from);
    if (!folder && required)
      throw starterError(name, 'is not installed.\n\nRun npm install, or remove it from package.json and build again.');
    if (!folder || starters.has(name)) return;
    const manifest = readJsonFile<Manifest>(join(folder, 'package.json'));
    const modules = [manifest.vernal?.autoConfiguration ?? []].flat();
    if (modules.length === 0) return;
    starters.set(name, { name, folder, modules });
    visitDependencies(manifest, folder);
  };
  const visitDependencies = ({ dependencies = {}, optionalDependencies = {} }: Manifest, from: string): void => {
    // Of a package that is missing, only the name can tell that it is a starter.
    for (const name of Object.keys(dependencies)) visit(name, from, /^@vernal\/starter-|vernal-starter/.test(name));
    for (const name of Object.keys(optionalDependencies)) visit(name, from, false);
  };

  if (root) visitDependencies(readJsonFile(join(root, 'package.json')), applicationFolder);
  for (const name of recordedStarters(root ? ancestors.slice(0, ancestors.indexOf(root) + 1) : ancestors)) {
    if (!starters.has(name)) visit(name, applicationFolder, true);
    if (!starters.has(name))
      throw starterError(
        name,
        'was one when the application was built, but names no auto-configuration now.\n\nBuild again.',
      );
  }
  return [...starters.values()];
}

function recordedStarters(folders: readonly string[]): readonly string[] {
  const path = folders.map((folder) => join(folder, RECORD)).find((candidate) => existsSync(candidate));
  if (!path) return [];
  const { version, starters } = readJsonFile<{ version?: unknown; starters?: unknown }>(path);
  if (version === 1 && Array.isArray(starters)) return starters.map(String);
  throw new VernalError(
    'STARTER_INDEX_UNREADABLE',
    `${path} is not a list of starters in format 1.\n\nUse the same version of @vernal/cli and @vernal/boot, and build again.`,
  );
}

/** The default export of each of the starter's modules, and every exported class that has `@AutoConfiguration`. */
export async function loadStarter({ name, folder, modules }: Starter): Promise<Class[]> {
  const classes: Class[] = [];
  for (const module of modules) {
    let exports: Record<string, unknown>;
    try {
      exports = await import(pathToFileURL(join(folder, module)).href);
    } catch (cause) {
      throw starterError(
        name,
        `cannot be loaded: ${messageOf(cause)}\n\nInstall it again, or remove it from package.json.`,
        { cause },
      );
    }
    const found = Object.entries(exports).flatMap(([key, value]) =>
      isClass(value) && (key === 'default' || reflectClass(value).annotations.has(AutoConfiguration)) ? [value] : [],
    );
    if (found.length === 0) {
      throw starterError(
        name,
        `exports no auto-configuration from ${module}.\n\nExport a class that has @AutoConfiguration().`,
      );
    }
    classes.push(...found);
  }
  return classes;
}

function isClass(value: unknown): value is Class {
  return typeof value === 'function' && value.prototype !== undefined;
}

function starterError(name: string, reason: string, options?: { cause: unknown }): VernalError {
  return new VernalError('STARTER_UNAVAILABLE', `The starter ${name} ${reason}`, options);
}
