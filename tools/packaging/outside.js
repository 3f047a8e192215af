// What the proofs of installation share: folders outside the repository, and npm as a stranger runs it.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { packages, run, start } from './workspace.js';

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'vernal-install-')));
process.on('exit', (code) => {
  if (code === 0) rmSync(scratch, { recursive: true, force: true });
  else console.log(`The folders are kept in ${scratch}.`);
});

/** Makes a folder with these files. A value that is not text is written as JSON. */
export function folder(name, files = {}) {
  const directory = join(scratch, name);
  mkdirSync(directory, { recursive: true });
  for (const [file, content] of Object.entries(files)) {
    mkdirSync(dirname(join(directory, file)), { recursive: true });
    writeFileSync(join(directory, file), typeof content === 'string' ? content : JSON.stringify(content));
  }
  return directory;
}

const QUIET = {
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_update_notifier: 'false',
  npm_config_prefer_offline: 'true',
};

export function npm(cwd, ...args) {
  return run('npm', args, { cwd, env: QUIET });
}

/** The `dependencies` that install these packages from their tarballs, with the siblings that they cannot do without. */
export function tarballsOf(...names) {
  const all = new Map(packages().map((found) => [found.manifest.name, found]));
  const needed = new Set(names);
  for (const name of needed) {
    const { dependencies = {}, peerDependencies = {}, peerDependenciesMeta = {} } = all.get(name).manifest;
    const peers = Object.keys(peerDependencies).filter((peer) => !peerDependenciesMeta[peer]?.optional);
    for (const other of [...Object.keys(dependencies), ...peers]) if (all.has(other)) needed.add(other);
  }
  return Object.fromEntries([...needed].map((name) => [name, `file:${all.get(name).tarball}`]));
}

/** Starts a server on a free port, gives `use` the URL that it prints, and stops it. */
export async function serving(cwd, command, args, use) {
  // A group of its own lets the signal reach the server through npm and the shell.
  const env = { ...QUIET, SERVER_PORT: '0', SERVER_ADDRESS: '127.0.0.1' };
  const { child, printed, failure } = start(command, args, { cwd, env, detached: true });
  let running = true;
  const closed = once(child, 'close').then(() => (running = false));
  try {
    const url = () => /http:\/\/127\.0\.0\.1:\d+/.exec(printed.all)?.[0];
    for (const deadline = Date.now() + 120_000; !url() && running && Date.now() < deadline;) await sleep(50);
    assert.ok(url(), failure('printed no URL'));
    await use(url());
  } finally {
    if (running) process.kill(-child.pid, 'SIGTERM');
    await closed;
  }
}
