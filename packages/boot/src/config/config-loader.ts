import { dirname } from 'node:path';
import { checkProfileName } from '@vernal/context/internal';
import { type Environment, type PropertySource, VernalError } from '@vernal/core';
import { formatLocation } from '@vernal/core/internal';
import { bindSettings } from '../properties/bind-configuration.js';
import { readConfigFile, readConfigTree } from './config-file.js';
import { type ConfigLocation, type ConfigResource, parseLocation } from './config-location.js';
import { ConfigProperties, ProfileProperties } from './config-properties.js';
import { canonicalKey } from './relaxed-source.js';

/** Locations that were named together. Every profile's file among them overrides every plain one. */
interface Group {
  readonly locations: readonly ConfigLocation[];
  readonly plain: Document[];
  forProfiles?: Document[];
}

interface Document {
  readonly source: PropertySource;
  readonly folder: string;
  readonly onProfile: readonly string[] | undefined;
  /** Set once the document is known to be used. */
  imports?: Group;
}

/**
 * Adds the configuration files beneath the environment's sources, and sets its profiles. As in Spring Boot, it reads in
 * two passes: what depends on no profile decides the profiles, and then the rest is read.
 */
export async function loadConfigFiles(environment: Environment, profiles?: readonly string[]): Promise<void> {
  await new ConfigLoader(environment).load(profiles);
}

class ConfigLoader {
  readonly #environment: Environment;
  readonly #roots: Group[] = [];
  readonly #read = new Set<string>();
  #added: PropertySource[] = [];
  #name = '';
  /** Undefined during the first pass. */
  #profiles: readonly string[] | undefined;

  constructor(environment: Environment) {
    this.#environment = environment;
  }

  async load(chosen: readonly string[] | undefined): Promise<void> {
    const config = await bindSettings(ConfigProperties, this.#environment);
    this.#name = config.name;
    const asked = {
      location: config.location,
      'additional-location': config.additionalLocation,
      import: config.import,
    };
    for (const [key, locations] of Object.entries(asked)) {
      this.#roots.push(await this.#open(locations, '.', `vernal.config.${key}`));
    }
    await this.#expandAll();
    this.#profiles = await this.#activateProfiles(chosen);
    await this.#expandAll();
  }

  async #expandAll(): Promise<void> {
    for (const group of this.#roots) await this.#expand(group);
    this.#publish();
  }

  async #expand(group: Group): Promise<void> {
    if (this.#profiles) {
      const resources = this.#profiles.flatMap((profile) => group.locations.flatMap((location) => location(profile)));
      group.forProfiles = await this.#readAll(resources);
    }
    for (const document of documentsOf(group).filter((each) => this.#isActive(each))) {
      if (!document.imports) {
        if (this.#profiles) refuseProfileKeys(document.source);
        document.imports = await this.#importsOf(document);
      }
      await this.#expand(document.imports);
    }
  }

  async #importsOf({ source, folder }: Document): Promise<Group> {
    const key = [...source.keys()].find((each) => canonicalKey(each).startsWith('vernal.config.import'));
    if (key === undefined) return { locations: [], plain: [] };
    // A placeholder in an import may name any key that has been read so far.
    this.#publish();
    const config = await bindSettings(ConfigProperties, this.#environment, { sources: [source] });
    return this.#open(config.import, folder, formatLocation(source.locate?.(key)));
  }

  async #open(texts: readonly string[], base: string, askedBy: string): Promise<Group> {
    const locations = texts.map((text) => parseLocation(text, { base, name: this.#name, askedBy }));
    return { locations, plain: await this.#readAll(locations.flatMap((location) => location())) };
  }

  async #readAll(resources: readonly ConfigResource[]): Promise<Document[]> {
    const documents: Document[] = [];
    for (const { path, extension } of resources) {
      // Reading each file once is also what ends a circle of imports.
      if (this.#read.has(path)) continue;
      this.#read.add(path);
      for (const source of extension ? await readConfigFile(path, extension) : [readConfigTree(path)]) {
        documents.push({ source, folder: dirname(path), onProfile: await conditionOf(source) });
      }
    }
    return documents;
  }

  #isActive({ onProfile }: Document): boolean {
    return !onProfile || (this.#profiles !== undefined && this.#environment.matchesProfiles(...onProfile));
  }

  #publish(): void {
    const ascending = (group: Group | undefined): PropertySource[] =>
      (group ? documentsOf(group) : [])
        .filter((document) => this.#isActive(document))
        .flatMap(({ source, imports }) => [source, ...ascending(imports)]);
    const { propertySources } = this.#environment;
    for (const { name } of this.#added) propertySources.remove(name);
    this.#added = this.#roots.flatMap(ascending).reverse();
    for (const source of this.#added) propertySources.addLast(source);
  }

  async #activateProfiles(chosen: readonly string[] | undefined): Promise<string[]> {
    const environment = this.#environment;
    const settings = await bindSettings(ProfileProperties, environment, { strict: true });
    const included: string[] = [];
    for (const source of environment.propertySources) {
      included.push(...(await bindSettings(ProfileProperties, environment, { sources: [source] })).include);
    }
    const active = withGroups([...included, ...(chosen ?? settings.active)], settings.group);
    const defaults = withGroups(settings.default, settings.group);
    environment.setActiveProfiles(...active);
    environment.setDefaultProfiles(...defaults);
    return active.length > 0 ? active : defaults;
  }
}

function documentsOf({ plain, forProfiles = [] }: Group): Document[] {
  return [...plain, ...forProfiles];
}

/** Strict, because a misspelt condition would leave the document switched on under every profile. */
async function conditionOf(source: PropertySource): Promise<readonly string[] | undefined> {
  const stray = [...source.keys()].find((key) => canonicalKey(key).startsWith('spring.config.activate.'));
  if (stray !== undefined) refuseKey(source, stray, 'is not read.\n\nWrite vernal. in place of spring.');
  const { activate } = await bindSettings(ConfigProperties, undefined, { sources: [source], strict: true });
  return activate.onProfile?.length ? activate.onProfile : undefined;
}

function refuseProfileKeys(source: PropertySource): void {
  const key = [...source.keys()].find((each) => canonicalKey(each).startsWith('vernal.profiles.'));
  if (key === undefined) return;
  refuseKey(
    source,
    key,
    'is read too late, since this document itself depends on a profile.\n\nMove it to one that does not.',
  );
}

function refuseKey(source: PropertySource, key: string, reason: string): never {
  throw new VernalError('CONFIG_KEY_MISPLACED', `${key} (${formatLocation(source.locate?.(key))}) ${reason}`);
}

function withGroups(names: readonly string[], groups: Readonly<Record<string, readonly string[]>>): string[] {
  const profiles = new Set<string>();
  const add = (name: string): void => {
    if (profiles.has(name)) return;
    profiles.add(checkProfileName(name));
    if (Object.hasOwn(groups, name)) groups[name]!.forEach(add);
  };
  names.forEach(add);
  return [...profiles];
}
