// Keeps true what is repeated for packaging. With --check it changes nothing, and fails if something is out of date.
//
// From a git URL npm installs only the root package, so the root lists each package and all that they depend on.
// And npm packs a licence only from a package's own folder.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { packages, readJson, root } from './workspace.js';

const all = packages();
const sorted = (entries) => Object.fromEntries([...entries].sort(([a], [b]) => a.localeCompare(b, 'en')));
const dependencies = new Map(all.map(({ folder, manifest }) => [manifest.name, `file:packages/${folder}`]));
const declaredBy = new Map();
for (const { manifest } of all) {
  for (const [name, range] of Object.entries(manifest.dependencies ?? {})) {
    if (name.startsWith('@vernal/')) continue;
    const [older, newer] = [range, dependencies.get(name) ?? range].sort((a, b) =>
      a.localeCompare(b, 'en', { numeric: true }),
    );
    // Of two caret ranges within one major version, the newer satisfies both.
    const major = /^\^[1-9]\d*\./.exec(older)?.[0];
    if (older !== newer && !(major && newer.startsWith(major))) {
      throw new Error(
        `${manifest.name} and ${declaredBy.get(name)} need ${name} as ${older} and ${newer}. Give both one range.`,
      );
    }
    dependencies.set(name, newer);
    declaredBy.set(name, manifest.name);
  }
}

const current = readJson(join(root, 'package.json'));
const shipped = new Set(all.flatMap(({ manifest }) => manifest.files));
const manifest = {
  ...current,
  version: all[0].manifest.version,
  files: [...[...shipped].sort().map((folder) => `packages/*/${folder}/**`), 'packages/*/package.json', 'vendor'],
  dependencies: sorted(dependencies),
  devDependencies: sorted(Object.entries(current.devDependencies).filter(([name]) => !dependencies.has(name))),
};

const licence = readFileSync(join(root, 'LICENSE'), 'utf8');
const stale = [
  [join(root, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`],
  ...all.map(({ directory }) => [join(directory, 'LICENSE'), licence]),
].filter(([file, text]) => !existsSync(file) || readFileSync(file, 'utf8') !== text);

for (const [file, text] of stale) {
  if (process.argv.includes('--check')) {
    console.error(`${relative(root, file)} is out of date. Run \`npm run manifests\`.`);
    process.exitCode = 1;
  } else writeFileSync(file, text);
}
