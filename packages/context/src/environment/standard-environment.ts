import { type Environment, type PropertySources, type TypeKey, VernalError } from '@vernal/core';
import { convertValue, formatLocation, messageOf, toType } from '@vernal/core/internal';
import { resolvePlaceholders } from './placeholders.js';
import { ProcessEnvironmentSource } from './process-environment-source.js';
import { checkProfileName, matchesProfileExpression } from './profiles.js';
import { PropertySourceList } from './property-source-list.js';

/** The environment of a context. It starts with one source, the process's environment variables. */
export class StandardEnvironment implements Environment {
  readonly propertySources: PropertySources;
  readonly #parent: Environment | undefined;
  #activeProfiles: readonly string[] | undefined;
  #defaultProfiles: readonly string[] | undefined;

  /** A child sees its parent's sources after its own, and its parent's profiles beside its own. */
  constructor(parent?: Environment) {
    this.#parent = parent;
    this.propertySources = new PropertySourceList(parent?.propertySources);
    this.propertySources.addLast(new ProcessEnvironmentSource());
  }

  get activeProfiles(): readonly string[] {
    const own = this.#activeProfiles ?? this.#profilesIn('vernal.profiles.active') ?? [];
    return [...new Set([...own, ...(this.#parent?.activeProfiles ?? [])])];
  }

  get defaultProfiles(): readonly string[] {
    const own = this.#defaultProfiles ?? this.#profilesIn('vernal.profiles.default');
    return own ?? this.#parent?.defaultProfiles ?? ['default'];
  }

  setActiveProfiles(...profiles: string[]): void {
    this.#activeProfiles = profiles.map(checkProfileName);
  }

  setDefaultProfiles(...profiles: string[]): void {
    this.#defaultProfiles = profiles.map(checkProfileName);
  }

  matchesProfiles(...expressions: string[]): boolean {
    const active = this.activeProfiles;
    const profiles = active.length > 0 ? active : this.defaultProfiles;
    // Every expression is read, so that a malformed one is an error under any profile.
    return expressions.map((each) => matchesProfileExpression(each, (name) => profiles.includes(name))).includes(true);
  }

  containsProperty(key: string): boolean {
    return this.#rawValue(key) !== undefined;
  }

  getProperty(key: string): string | undefined;
  getProperty(key: string, defaultValue: string): string;
  getProperty<T>(key: string, type: TypeKey<T>): T | undefined;
  getProperty(key: string, defaultOrType?: string | TypeKey): unknown {
    const raw = this.#rawValue(key);
    if (raw === undefined) return typeof defaultOrType === 'string' ? defaultOrType : undefined;
    const value = this.#resolve(raw, { key });
    if (defaultOrType === undefined || typeof defaultOrType === 'string') return value;
    try {
      return convertValue(value, toType(defaultOrType));
    } catch (cause) {
      const message = `The property '${key}' (${this.originOf(key)}) has a wrong value. ${messageOf(cause)}`;
      throw new VernalError('PROPERTY_INVALID', message, { cause });
    }
  }

  getRequiredProperty(key: string): string {
    const value = this.getProperty(key);
    if (value !== undefined) return value;
    throw new VernalError('PROPERTY_MISSING', `The property '${key}' is required, and no property source sets it.`);
  }

  originOf(key: string): string | undefined {
    for (const source of this.propertySources) {
      if (source.getProperty(key) !== undefined) return formatLocation(source.locate?.(key)) || source.name;
    }
    return undefined;
  }

  resolvePlaceholders(text: string): string {
    return this.#resolve(text, { ignoreUnresolvable: true });
  }

  resolveRequiredPlaceholders(text: string): string {
    return this.#resolve(text, {});
  }

  #resolve(text: string, options: { key?: string; ignoreUnresolvable?: boolean }): string {
    return resolvePlaceholders(text, (key) => this.#rawValue(key), {
      ...options,
      originOf: (key) => this.originOf(key),
    });
  }

  #rawValue(key: string): string | undefined {
    for (const source of this.propertySources) {
      const value = source.getProperty(key);
      if (value !== undefined) return value;
    }
    return undefined;
  }

  #profilesIn(key: string): string[] | undefined {
    const names = this.getProperty(key)?.split(',') ?? [];
    const profiles = names.map((name) => name.trim()).filter(Boolean);
    return profiles.length > 0 ? profiles.map(checkProfileName) : undefined;
  }
}
