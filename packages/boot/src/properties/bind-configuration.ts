import { PROCESS_ENVIRONMENT, resolvePlaceholders } from '@vernal/context/internal';
import { type Environment, type PropertySource, reflectClass, type TypeDescription, VernalError } from '@vernal/core';
import { formatLocation } from '@vernal/core/internal';
import { canonicalKey } from '../config/relaxed-source.js';
import { BoundPrefix } from './configuration-properties.js';

/** A property's value does not suit the field that it is bound to, or a required one is missing. */
export class ConfigurationPropertiesBindError extends VernalError {
  constructor(
    readonly key: string,
    message: string,
    /** Where the value was set, unless the fault is that it was not. */
    readonly origin?: string,
  ) {
    super('PROPERTY_BIND_FAILED', message);
  }
}

/** A key that no field took. */
export interface UnknownKey {
  readonly key: string;
  readonly origin: string;
  readonly nearest: string | undefined;
}

export interface Binding<T = unknown> {
  readonly prefix: string;
  /** Incomplete if there are faults. */
  readonly target: T;
  readonly faults: readonly ConfigurationPropertiesBindError[];
  readonly unknown: readonly UnknownKey[];
}

export interface BindRequest<T> {
  readonly type: TypeDescription;
  readonly prefix: string;
  /** Where the type is declared. */
  readonly place: string;
  /** The object to fill. The default is a new one. */
  readonly target?: T;
}

interface Entry {
  readonly key: string;
  readonly value: string;
  readonly empty: boolean;
  readonly origin: string;
}

const SECRET = /pass|secret|token|key|credential|url|uri/i;

/** Binds the keys under a prefix. With no environment, placeholders are left as they stand. */
export async function bindConfiguration<T>(
  { type, prefix, place, target }: BindRequest<T>,
  environment: Environment | undefined,
  sources: Iterable<PropertySource> = environment?.propertySources ?? [],
): Promise<Binding<T>> {
  const { bindProperties } = await import('@vernal/validation/internal');
  const entries = Array.from(sources, (source) => ({
    environment: source.name === PROCESS_ENVIRONMENT,
    entries: keysUnder(prefix, source).map((key) => entryOf(key, source, environment)),
  }));
  const bound = await bindProperties<T, Entry>(type, prefix, entries, { place, target });
  return {
    prefix,
    target: bound.target,
    faults: bound.faults.map(({ key, message, entry }) => {
      const value = entry && !SECRET.test(key) ? [`  value      ${JSON.stringify(entry.value.slice(0, 200))}`] : [];
      const facts = [...value, ...(entry ? [`  set in     ${entry.origin}`] : []), `  bound to   ${place}`];
      const action = entry ? 'Correct the value.' : 'Set it in application.yml, in the environment or as an argument.';
      return new ConfigurationPropertiesBindError(
        key,
        `The property '${key}' ${message}.\n\n${facts.join('\n')}\n\n${action}`,
        entry?.origin,
      );
    }),
    unknown: bound.unknown
      // A section of a YAML file whose keys have all been commented out is not a mistake.
      .filter(
        ({ entry, nearest }) =>
          !entry.empty || (nearest !== undefined && canonicalKey(nearest) !== canonicalKey(entry.key)),
      )
      .map(({ entry: { key, origin }, nearest }) => ({ key, origin, nearest })),
  };
}

export interface SettingsOptions {
  /** The default is all of the environment's. */
  readonly sources?: readonly PropertySource[];
  /** Makes an unknown key an error. */
  readonly strict?: boolean;
  readonly onBound?: (name: string, binding: Binding) => void;
}

/** Binds a class that is needed before there is a context. Every field must have a default. Throws the first fault. */
export async function bindSettings<T extends object>(
  settings: new () => T,
  environment: Environment | undefined,
  { sources = [...(environment?.propertySources ?? [])], strict, onBound }: SettingsOptions = {},
): Promise<T> {
  const { type, name, annotations } = reflectClass(settings);
  const prefix = annotations.get(BoundPrefix)!;
  // Most applications set none of these keys, and then the binder need not even be loaded.
  if (sources.every((source) => keysUnder(prefix, source).length === 0)) return new settings();
  const binding = await bindConfiguration<T>(
    { type: { ...type, load: () => settings }, prefix, place: name },
    environment,
    sources,
  );
  const { target, faults, unknown } = binding;
  if (faults[0]) throw faults[0];
  if (strict && unknown[0]) throw new ConfigurationPropertiesBindError(unknown[0].key, describeUnknown(unknown[0]));
  onBound?.(name, binding);
  return target;
}

export function describeUnknown({ key, origin, nearest }: UnknownKey): string {
  return `The property '${key}' (${origin}) is not known.${nearest ? ` Did you mean '${nearest}'?` : ''}`;
}

/** A quick sieve that lets through every spelling of the prefix. The binder decides exactly. */
function keysUnder(prefix: string, source: PropertySource): string[] {
  const lettersOf = (key: string): string => key.replace(/[-_.[\]]/g, '').toLowerCase();
  const wanted = lettersOf(prefix);
  return [...source.keys()].filter((key) => lettersOf(key).startsWith(wanted));
}

function entryOf(key: string, source: PropertySource, environment: Environment | undefined): Entry {
  const origin = formatLocation(source.locate?.(key)) || source.name;
  return {
    key,
    origin,
    empty: source.getProperty(key) === '',
    // Resolved only when a field takes it: a value that is overridden may name a key that is not set.
    get value() {
      const text = source.getProperty(key) ?? '';
      if (!environment) return text;
      const lookup = (name: string): string | undefined =>
        [...environment.propertySources].map((each) => each.getProperty(name)).find((value) => value !== undefined);
      return resolvePlaceholders(text, lookup, {
        key,
        originOf: (name) => (name === key ? origin : environment.originOf(name)),
      });
    },
  };
}
