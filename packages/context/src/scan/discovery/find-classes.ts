import { readFileSync, realpathSync, statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Class } from '@vernal/core';
import { descriptionOf } from '@vernal/core/internal';
import { classesOfAwaiting, importModules, type Namespace } from './import-modules.js';
import { awaitedBy, isSource, type ListedModule, listModules } from './list-modules.js';
import { declaredTooLate, unexportedComponents, unreachableInEntry } from './scan-errors.js';

export interface Search {
  readonly folder: URL;
  /** The class whose annotation asked for the scan. Its module is loaded already, and may still be running. */
  readonly origin?: Class | undefined;
  /** Whether classes without a stereotype are wanted too, because an include filter may accept them. */
  readonly undecorated: boolean;
}

/** What a module gives to a scan: classes that exist already, and whether it is to be imported for more. */
interface Contribution {
  readonly module: ListedModule;
  readonly known?: readonly Class[] | undefined;
  readonly imported: boolean;
}

const DECORATED_SOURCE = /^[^\n*/]*@[\w$.]+\s*[(<]/m;
const DECORATED_OUTPUT = /_decorate\b/;
const COMPILED_COMPONENT =
  /([\w$]+) = (?:[\w$]+ = )?[\w$.]*_decorate\(\[[^;]*?\b(?:Component|Service|Repository|Controller|RestController|Configuration)\)?\(/g;

/** The classes in a folder and below that may be components, in path order. The caller applies the filters. */
export async function findClasses({ folder, origin, undecorated }: Search): Promise<Class[]> {
  const description = origin && descriptionOf(origin);
  const originFile = description?.url?.startsWith('file:') ? fileURLToPath(description.url) : undefined;
  const main = mainScript();

  const contribution = (module: ListedModule): Contribution => {
    const { file, entry } = module;
    // Importing a module that awaits this very scan would never end.
    const awaiting = classesOfAwaiting(file);
    if (awaiting) return { module, known: declared(file, awaiting), imported: false };
    const known = file === originFile && description?.siblings ? declared(file, description.siblings) : undefined;
    if (entry) return { module, known, imported: Boolean(undecorated ? entry.exports : entry.components) };
    if (file === main && isPausedEntry(file, origin)) return { module, known, imported: false };
    return { module, known, imported: mayHoldClasses(module, undecorated) };
  };
  const contributions = withoutTwins(listModules(realpathSync(folder)), isSource(originFile ?? main ?? '')).map(
    contribution,
  );

  const unexported = contributions.flatMap(({ module, known }) => (known ? [] : (module.entry?.unexported ?? [])));
  if (unexported.length > 0) throw unexportedComponents(unexported);

  const wanted = contributions.filter(({ imported }) => imported);
  const namespaces = await importModules(
    wanted.map(({ module }) => ({ file: module.file, blockers: awaitedBy(module) })),
  );
  let next = 0;
  const classes = contributions.flatMap(({ module, known = [], imported }) =>
    imported ? [...known, ...classesIn(namespaces[next++]!, module.entry?.exports)] : known,
  );
  return [...new Set(classes)];
}

function mainScript(): string | undefined {
  const script = process.argv[1];
  const found = script && [script, `${script}.js`].find((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
  return found ? realpathSync(found) : undefined;
}

/** Where code is built beside its sources, each module is there twice. The kind that is running is the one to scan. */
function withoutTwins(modules: ListedModule[], runsSources: boolean): ListedModule[] {
  const others = modules.filter(({ file }) => isSource(file) !== runsSources);
  if (others.length === 0 || others.length === modules.length) return modules;
  const stemOf = (file: string): string => file.slice(0, file.lastIndexOf('.'));
  const stems = new Set(modules.filter(({ file }) => isSource(file) === runsSources).map(({ file }) => stemOf(file)));
  return modules.filter(({ file }) => isSource(file) === runsSources || !stems.has(stemOf(file)));
}

function declared(file: string, read: () => readonly Class[]): readonly Class[] {
  let classes: readonly (Class | undefined)[];
  try {
    classes = read();
  } catch (error) {
    throw declaredTooLate(file, error);
  }
  if (classes.includes(undefined)) throw declaredTooLate(file, undefined);
  return classes as readonly Class[];
}

/** Without the compile step, only its text tells whether the main script may be awaiting the scan. */
function isPausedEntry(file: string, origin: Class | undefined): boolean {
  const text = readFileSync(file, 'utf8');
  if (!/\bawait\b/.test(text)) return false;
  const missed = [...text.matchAll(COMPILED_COMPONENT)].find(([, name]) => name !== origin?.name);
  if (missed) throw unreachableInEntry(file, missed[1]!);
  return true;
}

/** Judges a module that no index knows. */
function mayHoldClasses({ file, index }: ListedModule, undecorated: boolean): boolean {
  if (!index && !isSource(file)) return true;
  const text = readFileSync(file, 'utf8').replaceAll('\0', '');
  return undecorated ? /\bclass\b/.test(text) : (isSource(file) ? DECORATED_SOURCE : DECORATED_OUTPUT).test(text);
}

function classesIn(namespace: Namespace, names: readonly string[] | undefined): Class[] {
  // Of a CommonJS module, `default` holds all that it exports.
  const inner = namespace.default as Namespace | undefined;
  const exports = inner?.__esModule === true ? inner : namespace;
  const values = (names ?? Object.keys(exports)).map((name) => exports[name]);
  return values.filter((value): value is Class => typeof value === 'function' && value.prototype !== undefined);
}
