import type { SourceLocation } from '../types/location.js';
import { coreToken, type TypeKey } from '../types/type-key.js';

/** A named set of properties, such as a file or the process's environment. */
export interface PropertySource {
  readonly name: string;
  getProperty(key: string): string | undefined;
  keys(): Iterable<string>;
  /** Where the key was set, for messages. */
  locate?(key: string): SourceLocation | undefined;
}

/** The property sources of an environment. The first that has a key wins. */
export interface PropertySources extends Iterable<PropertySource> {
  addFirst(source: PropertySource): void;
  addLast(source: PropertySource): void;
  addBefore(name: string, source: PropertySource): void;
  addAfter(name: string, source: PropertySource): void;
  remove(name: string): void;
}

/** The properties and profiles of an application. */
export interface Environment {
  readonly propertySources: PropertySources;
  readonly activeProfiles: readonly string[];
  /** The profiles that count as active when none is: `vernal.profiles.default`, or else `default`. */
  readonly defaultProfiles: readonly string[];
  setActiveProfiles(...profiles: string[]): void;
  setDefaultProfiles(...profiles: string[]): void;
  /** Whether any of the expressions, such as `prod & !eu`, holds. */
  matchesProfiles(...expressions: string[]): boolean;
  containsProperty(key: string): boolean;
  /** The value with its placeholders resolved, converted to the type if one is given. */
  getProperty(key: string): string | undefined;
  getProperty(key: string, defaultValue: string): string;
  getProperty<T>(key: string, type: TypeKey<T>): T | undefined;
  getRequiredProperty(key: string): string;
  /** Where the winning value was set, such as `application.yml:3` or `environment variable SERVER_PORT`. */
  originOf(key: string): string | undefined;
  /** Replaces each `${key:default}`, and leaves those that cannot be resolved. */
  resolvePlaceholders(text: string): string;
  /** Replaces each `${key:default}`, and throws for one that cannot be resolved. */
  resolveRequiredPlaceholders(text: string): string;
}

/** The token of {@link Environment}. */
export const Environment = coreToken<Environment>('Environment');
