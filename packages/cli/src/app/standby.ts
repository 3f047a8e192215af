// Imported before the application under `vernal dev`, in a process that starts while the project is still being built.
// It loads the framework meanwhile, and holds the entry file back until the build is done.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';

interface Manifest {
  readonly dependencies?: Record<string, string>;
  readonly vernal?: { readonly autoConfiguration?: string | string[] };
}

/** Only Vernal's own packages, which are known to do nothing when they are imported. */
async function loadFramework(): Promise<void> {
  const manifests = new Set([join(process.cwd(), 'package.json')]);
  for (const file of manifests) {
    const { dependencies = {}, vernal } = JSON.parse(readFileSync(file, 'utf8')) as Manifest;
    const { resolve } = createRequire(file);
    const names = Object.keys(dependencies).filter((name) => /^@vernal\/(?!cli$|compiler$)/.test(name));
    for (const name of names) manifests.add(resolve(`${name}/package.json`));
    const isOwn = manifests.values().next().value === file;
    const starters = isOwn ? [] : [vernal?.autoConfiguration ?? []].flat().map((path) => join(dirname(file), path));
    for (const module of [...names.map((name) => resolve(name)), ...starters]) await import(pathToFileURL(module).href);
  }
}

// The application's workers and forks inherit this import, and must not wait.
if (process.env.VERNAL_STANDBY !== undefined) {
  delete process.env.VERNAL_STANDBY;
  const abandon = (): never => process.exit();
  const released = new Promise((resolve) => process.once('disconnect', abandon).once('message', resolve));
  // Whatever fails here fails again in the application, which reports it properly.
  await loadFramework().catch(() => undefined);
  await released;
  process.off('disconnect', abandon).disconnect();
}
