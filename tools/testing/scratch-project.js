// A project in a temporary folder, for tests that build or run whole programs.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const installed = fileURLToPath(new URL('../../node_modules', import.meta.url));

export function tsconfig(options = {}) {
  const compilerOptions = {
    target: 'ES2022',
    lib: ['ES2023', 'ESNext.Disposable'],
    module: 'NodeNext',
    types: ['node'],
    strict: true,
    experimentalDecorators: true,
    skipLibCheck: true,
    sourceMap: true,
    rootDir: 'src',
    outDir: 'dist',
    ...options,
  };
  return JSON.stringify({ compilerOptions, include: ['src'] });
}

export class ScratchProject {
  #parent = realpathSync(mkdtempSync(join(tmpdir(), 'vernal test ')));
  directory = join(this.#parent, 'app');

  constructor(files = {}) {
    // The workspace's packages are found one folder up, which leaves the project's own node_modules to the test.
    symlinkSync(installed, join(this.#parent, 'node_modules'), 'junction');
    this.write({ 'package.json': '{ "name": "shop", "type": "module" }', 'tsconfig.json': tsconfig(), ...files });
  }

  path(file) {
    return join(this.directory, file);
  }

  write(files) {
    for (const [file, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(file)), { recursive: true });
      writeFileSync(this.path(file), content);
    }
  }

  read(file) {
    return readFileSync(this.path(file), 'utf8');
  }

  node(...args) {
    const env = { ...process.env, JEST_WORKER_ID: undefined, FORCE_COLOR: undefined };
    const { status, stdout, stderr } = spawnSync(process.execPath, args, {
      cwd: this.directory,
      encoding: 'utf8',
      env,
      timeout: 120_000,
    });
    return { status, stdout, stderr };
  }

  remove() {
    rmSync(this.#parent, { recursive: true, force: true });
  }
}
