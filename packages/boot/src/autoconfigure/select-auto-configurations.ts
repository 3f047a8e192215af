import { type Class, reflectClass } from '@vernal/core';
import { sortAutoConfigurations } from './auto-configuration.js';
import { MessageSourceAutoConfiguration, TaskAutoConfiguration } from './core-auto-configuration.js';
import { loadStarter, type Starter } from './starters.js';

export interface Selection {
  /** In the order in which they are to be read. */
  readonly classes: readonly Class[];
  readonly excluded: readonly string[];
  /** Exclusions that name nothing here. */
  readonly unmatched: readonly string[];
}

/** The auto-configurations of Boot itself, of the starters and those given, less the classes and starters excluded. */
export async function selectAutoConfigurations(
  starters: readonly Starter[],
  given: readonly Class[],
  exclusions: readonly (Class | string)[],
): Promise<Selection> {
  const used = new Set<Class | string>();
  const isKept = (...identities: (Class | string)[]): boolean => {
    const matches = exclusions.filter((exclusion) => identities.includes(exclusion));
    for (const match of matches) used.add(match);
    return matches.length === 0;
  };
  const loaded: Class[] = [];
  // One at a time: Jest's module loader fails on concurrent imports that share modules.
  for (const starter of starters) if (isKept(starter.name)) loaded.push(...(await loadStarter(starter)));
  const all = [MessageSourceAutoConfiguration, TaskAutoConfiguration, ...loaded, ...given];
  // Sorted first, so that leaving one out does not free the two on either side of it.
  const classes = sortAutoConfigurations(all).filter((type) => isKept(type, reflectClass(type).name));
  const nameOf = (exclusion: Class | string): string =>
    typeof exclusion === 'string' ? exclusion : reflectClass(exclusion).name;
  return {
    classes,
    excluded: [...used].map(nameOf),
    unmatched: exclusions.filter((each) => !used.has(each)).map(nameOf),
  };
}
