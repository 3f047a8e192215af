import { dirname } from 'node:path';
import { type Environment, VernalError } from '@vernal/core';
import { FileFormatError, readTextFile, type TextFile } from '../files/text-file.js';
import { AUTOWIRE_MODES, type Defaults, defined, type Draft } from './drafts.js';
import {
  checkShape,
  choice,
  conflict,
  type Element,
  flag,
  invalid,
  isBeansElement,
  NAMESPACES,
  requiredWord,
  word,
  words,
} from './element.js';
import { resolveLocation } from './locations.js';
import { parseDocument } from './parse-document.js';
import { readBean } from './read-bean.js';

/** What the files ask for, in the order written: a bean by its name, or an element of another namespace. */
export type Step = { readonly bean: string } | { readonly element: Element };

const BEANS_ATTRIBUTES = [
  ...['profile', 'default-lazy-init', 'default-merge', 'default-autowire', 'default-autowire-candidates'],
  ...['default-init-method', 'default-destroy-method'],
];

/** Reads files and their imports, leaving out the inactive profiles. It loads no class and registers nothing. */
export class BeanFiles {
  readonly steps: Step[] = [];
  /** A later definition of a name replaces an earlier one, and keeps its place. */
  readonly drafts = new Map<string, Draft>();
  readonly aliases = new Map<string, { readonly name: string; readonly element: Element }>();
  readonly #namesByFile = new Map<string, Set<string>>();
  readonly #reading: TextFile[] = [];
  readonly #aliased = new Set<string>();
  readonly #nextNumbers = new Map<string, number>();

  constructor(
    private readonly environment: Environment,
    private readonly isRegistered: (name: string) => boolean,
  ) {}

  read(location: string | URL): void {
    for (const path of resolveLocation(location)) this.#readFile(readTextFile(path));
  }

  /** The draft that a name or alias stands for. */
  find(nameOrAlias: string): Draft | undefined {
    return this.drafts.get(this.#canonical(nameOrAlias));
  }

  isDefinedIn(path: string, name: string): boolean {
    return this.#namesByFile.get(path)!.has(name);
  }

  /** A name such as `model.Wheel#1` that no bean has. */
  generateName(stem: string): string {
    let number = this.#nextNumbers.get(stem) ?? 0;
    while (this.#isTaken(`${stem}#${number}`)) number++;
    this.#nextNumbers.set(stem, number + 1);
    return `${stem}#${number}`;
  }

  #canonical(nameOrAlias: string): string {
    let name = nameOrAlias;
    for (let hops = this.aliases.size; hops > 0 && this.aliases.has(name); hops--) name = this.aliases.get(name)!.name;
    return name;
  }

  #isTaken(name: string): boolean {
    return this.drafts.has(name) || this.aliases.has(name) || this.isRegistered(name);
  }

  #readFile(file: TextFile): void {
    if (this.#namesByFile.has(file.path)) return;
    this.#namesByFile.set(file.path, new Set());
    const root = parseDocument(file);
    if (!isBeansElement(root, 'beans')) {
      throw invalid(root, `The root element must be <beans>, in the namespace ${NAMESPACES.beans} or in none.`);
    }
    this.#reading.push(file);
    this.#readBeans(root, {});
    this.#reading.pop();
  }

  #readBeans(element: Element, outer: Defaults): void {
    const children = checkShape(element, {
      attributes: BEANS_ATTRIBUTES,
      children: ['import', 'alias', 'bean', 'beans'],
      foreignChildren: true,
    });
    const defaults = { ...outer, ...readDefaults(element) };
    if (!this.#isActive(element)) return;
    const used = new Map<string, Element>();
    for (const child of children) {
      if (isBeansElement(child, 'bean') || child.namespace === NAMESPACES.util) this.#readBean(child, defaults, used);
      else if (child.namespace !== NAMESPACES.beans) this.steps.push({ element: child });
      else if (child.name === 'beans') this.#readBeans(child, defaults);
      else if (child.name === 'import') this.#readImport(child);
      else this.#readAlias(child);
    }
  }

  #isActive(element: Element): boolean {
    const written = word(element, 'profile');
    if (written === undefined) return true;
    // Spaces part profiles, except inside an expression.
    const profiles = written.split(/[&|()]/.test(written) ? /[,;]/ : /[,;\s]/).filter((profile) => profile.trim());
    return located(element, () => this.environment.matchesProfiles(...profiles.map((profile) => profile.trim())));
  }

  #readBean(element: Element, defaults: Defaults, used: Map<string, Element>): void {
    const id = word(element, 'id');
    const names = new Set([...(id === undefined ? [] : [id]), ...words(element, 'name')]);
    for (const name of names) {
      const first = used.get(name);
      if (first) throw conflict(element, `The name '${name}' is used already, on line ${first.location.line}.`);
      used.set(name, element);
      this.#namesByFile.get(element.path)!.add(name);
    }
    const [name = this.#nameAnonymous(element), ...aliases] = names;
    if (!this.drafts.has(name)) this.steps.push({ bean: name });
    this.drafts.set(name, readBean(element, defaults, name));
    this.aliases.delete(name);
    for (const alias of aliases) this.aliases.set(alias, { name, element });
  }

  #nameAnonymous(element: Element): string {
    if (element.namespace === NAMESPACES.util) return this.generateName(`util:${element.name}`);
    const className = word(element, 'class');
    const parent = word(element, 'parent');
    const stem = className ?? (parent ? `${parent}$child` : `${word(element, 'factory-bean') ?? 'bean'}$created`);
    const name = this.generateName(stem);
    if (className && !this.#isTaken(className)) this.aliases.set(className, { name, element });
    return name;
  }

  #readAlias(element: Element): void {
    checkShape(element, { attributes: ['name!', 'alias!'] });
    const [name, alias] = [requiredWord(element, 'name'), requiredWord(element, 'alias')];
    if (name === alias) return;
    if (this.#aliased.has(alias) && this.#canonical(name) === alias)
      throw conflict(element, `'${name}' is already an alias of '${alias}'.`);
    this.#aliased.add(name);
    this.aliases.set(alias, { name, element });
  }

  #readImport(element: Element): void {
    checkShape(element, { attributes: ['resource!'] });
    const resource = requiredWord(element, 'resource');
    const files = located(element, () =>
      resolveLocation(this.environment.resolveRequiredPlaceholders(resource), dirname(element.path)).map(readTextFile),
    );
    for (const file of files) {
      if (resource.includes('*') && file.path === element.path) continue;
      if (this.#reading.some(({ path }) => path === file.path)) {
        const circle = [...this.#reading, file].map(({ name }) => name).join(' → ');
        throw conflict(element, `The files import each other in a circle: ${circle}.`);
      }
      this.#readFile(file);
    }
  }
}

/** Adds the element's file and line to an error that has none. */
export function located<T>(element: Element, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof VernalError) || error instanceof FileFormatError) throw error;
    throw conflict(element, error.message, error);
  }
}

function readDefaults(element: Element): Defaults {
  return defined({
    lazyInit: flag(element, 'default-lazy-init'),
    merge: flag(element, 'default-merge'),
    autowire: choice(element, 'default-autowire', AUTOWIRE_MODES),
    candidatePatterns: word(element, 'default-autowire-candidates')
      ? words(element, 'default-autowire-candidates')
      : undefined,
    initMethod: word(element, 'default-init-method'),
    destroyMethod: word(element, 'default-destroy-method'),
  });
}
