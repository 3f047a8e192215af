import type { Environment, PropertySource } from '@vernal/core';
import { formatLocation } from '@vernal/core/internal';
import type { EnvSettings } from '../management-properties.js';
import type { Endpoint } from './endpoint.js';

const MASK = '******';
const SECRET_KEY = /pass|pwd|secret|token|key|credential|auth|private|salt|cookie|dsn/i;
/** A URL with a user in it, or text such as a connection string that sets a secret. */
const SECRET_VALUE = /:\/\/[^]*@|(pass(word)?|pwd|secret|token|key|sig)["']?\s?[=:]/i;

export function envEndpoint(environment: Environment, { showValues }: EnvSettings): Endpoint {
  const describe = (source: PropertySource, key: string): { value: string; origin: string } => {
    // Placeholders stay as they are, or a harmless key could show the secret that it refers to. Names are relaxed, so
    // `pa-ssword` finds a password too.
    const value = source.getProperty(key)!;
    const shown = showValues === 'always' && !SECRET_KEY.test(key.replace(/[-_.]/g, '')) && !SECRET_VALUE.test(value);
    return { value: shown ? value : MASK, origin: formatLocation(source.locate?.(key)) || source.name };
  };
  return {
    read(selector) {
      const propertySources = [...environment.propertySources].map((source) => {
        const keys =
          selector === undefined
            ? [...source.keys()]
            : [selector].filter((key) => source.getProperty(key) !== undefined);
        return { name: source.name, properties: Object.fromEntries(keys.map((key) => [key, describe(source, key)])) };
      });
      if (selector !== undefined && !environment.containsProperty(selector)) return undefined;
      return { body: { activeProfiles: environment.activeProfiles, propertySources } };
    },
  };
}
