import { StandardEnvironment } from '@vernal/context';
import type { Environment } from '@vernal/core';
import type { ApplicationArguments } from './application-arguments.js';
import { loadConfigFiles } from './config-loader.js';
import { randomSource } from './random-source.js';
import { RelaxedSource } from './relaxed-source.js';

/** What a caller sets above everything else. */
export interface EnvironmentOverrides {
  readonly properties?: Readonly<Record<string, string | number | boolean>>;
  /** In place of `vernal.profiles.active`. */
  readonly profiles?: readonly string[];
}

/** The sources in order of precedence: overrides, arguments, environment variables, then the files. */
export async function prepareEnvironment(
  args: ApplicationArguments,
  overrides: EnvironmentOverrides,
): Promise<Environment> {
  const environment = new StandardEnvironment();
  const options = args.optionNames.map((key) => ({ key, value: args.getOptionValues(key)!.join(',') }));
  environment.propertySources.addFirst(new RelaxedSource('commandLineArgs', options, 'the command line'));
  if (overrides.properties) {
    const entries = Object.entries(overrides.properties).map(([key, value]) => ({ key, value: String(value) }));
    environment.propertySources.addFirst(
      new RelaxedSource('inlineProperties', entries, 'the properties given in code'),
    );
  }
  environment.propertySources.addLast(randomSource);
  await loadConfigFiles(environment, overrides.profiles);
  return environment;
}
