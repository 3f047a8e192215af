// Writes the tarball of every package to vendor/. The packages must be built.
import { execSync } from 'node:child_process';
import { mkdirSync, rmSync } from 'node:fs';
import { packages, root, vendor } from './workspace.js';

rmSync(vendor, { recursive: true, force: true });
mkdirSync(vendor);
execSync('npm pack --workspace packages --pack-destination vendor --ignore-scripts --loglevel=error', {
  cwd: root,
  stdio: ['ignore', 'ignore', 'inherit'],
});
console.error(`Packed ${packages().length} packages into vendor/.`);
