import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { toPath } from './child-process.js';

const ROOT = toPath(new URL('../../..', import.meta.url));
const GENERATED = toPath(new URL('../.generated', import.meta.url));
const COMPILERS = {
  vernal: [join(ROOT, 'packages/cli/bin/vernal.js'), 'build'],
  tsc: [join(ROOT, 'node_modules/@typescript/native/bin/tsc')],
};

/**
 * Writes a TypeScript project under `.generated/<name>` and builds it, unless it is built already. Its `src` is the
 * folder `from`, and then `files`, by path within `src`. `compiler` is `vernal`, or `tsc` with `emitDecoratorMetadata`.
 * `dependencies` are the names that its package.json lists, among which Boot looks for starters.
 * Gives `{ cwd, dist(file), build }`, where `build` holds Node's arguments for building it again.
 */
export function project(name, { compiler = 'vernal', from, files = {}, dependencies = [] }) {
  const cwd = join(GENERATED, name);
  const sources = Object.entries({ ...(from && readFolder(toPath(from))), ...files });
  const contents = {
    ...Object.fromEntries(sources.map(([path, text]) => [join('src', path), text])),
    'package.json': JSON.stringify({
      name: `bench-${name}`,
      type: 'module',
      dependencies: Object.fromEntries(dependencies.map((dependency) => [dependency, '*'])),
    }),
    'tsconfig.json': JSON.stringify({
      extends: '../../../../tsconfig.base.json',
      compilerOptions: { declaration: false, verbatimModuleSyntax: false, emitDecoratorMetadata: compiler === 'tsc' },
    }),
  };
  const tooling = compiler === 'vernal' ? readFolder(join(ROOT, 'packages/compiler/dist')) : compiler;
  const hash = createHash('sha256')
    .update(JSON.stringify([contents, tooling]))
    .digest('hex');
  const stamp = join(cwd, 'built-from.sha256');
  if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== hash) {
    rmSync(cwd, { recursive: true, force: true });
    for (const [path, text] of Object.entries(contents)) {
      mkdirSync(dirname(join(cwd, path)), { recursive: true });
      writeFileSync(join(cwd, path), text);
    }
    execFileSync(process.execPath, COMPILERS[compiler], { cwd, stdio: ['ignore', process.stderr, process.stderr] });
    writeFileSync(stamp, hash);
  }
  return { cwd, dist: (file) => join(cwd, 'dist', file), build: COMPILERS[compiler] };
}

function readFolder(folder) {
  const paths = readdirSync(folder, { recursive: true }).filter((path) => statSync(join(folder, path)).isFile());
  return Object.fromEntries(paths.sort().map((path) => [path, readFileSync(join(folder, path), 'utf8')]));
}
