import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CommandError, EXIT } from '../terminal/exit.js';
import { readTarballs } from './tarballs.js';

export type Feature = 'web' | 'jdbc' | 'security' | 'actuator';

export interface AppPlan {
  readonly name: string;
  readonly features: readonly Feature[];
  readonly version: string;
  /** The folder of tarballs to copy in. Without it, the packages come from the registry. */
  readonly vendor: string | undefined;
}

type Files = Map<string, string | Buffer>;

const TEMPLATES = fileURLToPath(new URL('../../templates/', import.meta.url));
const PACKAGES: Record<Feature, readonly string[]> = {
  web: ['starter-web', 'web'],
  jdbc: ['starter-jdbc', 'jdbc'],
  security: ['starter-security', 'security'],
  actuator: ['starter-actuator'],
};
const SETTINGS = 'application.yml';

/** Every file of a new application, by its path. */
export function appFiles(plan: AppPlan): Files {
  const files: Files = new Map();
  for (const template of ['base', ...plan.features]) {
    const folder = join(TEMPLATES, template);
    for (const path of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
      if (!statSync(join(folder, path)).isFile()) continue;
      const text = readFileSync(join(folder, path), 'utf8').replaceAll('APP_NAME', plan.name);
      // Each template adds top-level keys of its own to the settings.
      files.set(path, path === SETTINGS && files.has(path) ? `${files.get(path) as string}\n${text}` : text);
    }
  }
  // npm leaves a .gitignore out of a package, so it cannot be among the templates.
  files.set('.gitignore', 'node_modules/\ndist/\n*.db\n*.db-shm\n*.db-wal\n');
  files.set('package.json', `${JSON.stringify(manifestOf(plan, files), null, 2)}\n`);
  return files;
}

function manifestOf(plan: AppPlan, files: Files): object {
  const scoped = (names: readonly string[]): string[] => names.map((name) => `@vernal/${name}`);
  const specify = specifier(plan, files);
  const dependencies = specify(scoped(['boot', 'context', ...plan.features.flatMap((feature) => PACKAGES[feature])]));
  const tools = Object.entries(specify(scoped(['cli', 'compiler', 'test']))).filter(
    ([name]) => !(name in dependencies),
  );
  return {
    name: plan.name,
    version: '0.0.1',
    private: true,
    type: 'module',
    engines: { node: '>=20.19' },
    scripts: {
      dev: 'vernal dev',
      build: 'vernal build',
      check: 'vernal check',
      start: 'vernal build && node --enable-source-maps dist/main.js',
      test: 'node --import @vernal/compiler/register --test test/*.test.ts',
    },
    dependencies,
    devDependencies: { '@types/node': '^20.19.0', ...Object.fromEntries(tools) },
  };
}

/** Gives a function from package names to their entries in package.json. It adds the tarballs that they need to `files`. */
function specifier({ vendor, version }: AppPlan, files: Files): (names: string[]) => Record<string, string> {
  if (vendor === undefined) return (names) => Object.fromEntries(names.sort().map((name) => [name, `^${version}`]));
  const tarballs = readTarballs(vendor, version);
  return (names) => {
    // npm would look for an unlisted sibling in the registry, so all that the packages need is listed too.
    const needed = new Set(names);
    const entries: [string, string][] = [];
    for (const name of needed) {
      const tarball = tarballs.get(name);
      if (!tarball) {
        throw new CommandError(
          EXIT.faults,
          `${vendor} has no tarball of ${name} ${version}.\n\nRun \`npm run pack\` in Vernal's repository, or name the folder with --vendor.`,
        );
      }
      for (const sibling of tarball.siblings) needed.add(sibling);
      const path = `vendor/${basename(tarball.file)}`;
      files.set(path, readFileSync(tarball.file));
      entries.push([name, `file:${path}`]);
    }
    return Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
  };
}
