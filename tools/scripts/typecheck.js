// Runs `tsc` over the sources of every package and app. Their dependencies must be built.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';

for (const group of ['packages', 'apps']) {
  for (const name of readdirSync(group)) {
    const { status } = spawnSync(`tsc --noEmit --project ${group}/${name}`, { stdio: 'inherit', shell: true });
    console.log(`${status === 0 ? 'ok    ' : 'FAILED'} ${group}/${name}`);
    if (status !== 0) process.exitCode = 1;
  }
}
