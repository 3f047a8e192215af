import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const vendor = join(root, 'vendor');

export const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));

/** The published packages, each with its folder's name, its manifest and the path of its tarball. */
export function packages() {
  return readdirSync(join(root, 'packages'))
    .filter((folder) => existsSync(join(root, 'packages', folder, 'package.json')))
    .map((folder) => {
      const directory = join(root, 'packages', folder);
      const manifest = readJson(join(directory, 'package.json'));
      return { folder, directory, manifest, tarball: join(vendor, `vernal-${folder}-${manifest.version}.tgz`) };
    });
}

/** Starts a program as a user's shell would: without the settings and the PATH that `npm run` gave this process. */
export function start(command, args, { cwd = root, env = {}, detached = false } = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_(registry|cache|userconfig))|INIT_CWD$)/.test(name),
  );
  const PATH = process.env.PATH.split(':')
    .filter((folder) => !folder.endsWith('node_modules/.bin'))
    .join(':');
  const child = spawn(command, args, {
    cwd,
    detached,
    env: { ...Object.fromEntries(inherited), PATH, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const printed = { stdout: '', all: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => ((printed.stdout += text), (printed.all += text)));
  child.stderr.setEncoding('utf8').on('data', (text) => (printed.all += text));
  const failure = (what) => new Error(`\`${[command, ...args].join(' ')}\` in ${cwd} ${what}:\n${printed.all}`);
  return { child, printed, failure };
}

/** Runs a program to its end, and gives its standard output. Any exit code but 0 is an error. */
export async function run(command, args, { timeout = 900_000, ...options } = {}) {
  const { child, printed, failure } = start(command, args, options);
  const timer = setTimeout(() => child.kill('SIGKILL'), timeout);
  const [code] = await once(child, 'close').finally(() => clearTimeout(timer));
  if (code !== 0) throw failure(code === null ? 'did not end by itself' : `ended with exit code ${code}`);
  return printed.stdout;
}

/** Runs named checks, two at a time, prints each outcome, and sets the exit code. Arguments select checks by name. */
export async function runChecks(checks) {
  const wanted = process.argv.slice(2);
  const queue = checks.filter(([name]) => wanted.length === 0 || wanted.some((part) => name.includes(part)));
  if (queue.length === 0) throw new Error(`No check is named like ${wanted.join(' or ')}.`);
  const work = async () => {
    for (let next; (next = queue.shift());) {
      const [name, check] = next;
      const started = Date.now();
      try {
        await check();
        console.log(`ok     ${name} (${Math.round((Date.now() - started) / 1000)} s)`);
      } catch (error) {
        console.log(`FAILED ${name}\n${error.message}\n`);
        process.exitCode = 1;
      }
    }
  };
  await Promise.all([work(), work()]);
}
