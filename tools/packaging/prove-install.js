// Installs Vernal outside the repository in each way that a user can, and runs it there. It needs the npm registry for
// third parties' packages, and the tarballs in vendor/: `node tools/packaging/prove-install.js [part of a name]...`
import assert from 'node:assert/strict';
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { readPage } from './markdown.js';
import { folder, npm, serving, tarballsOf } from './outside.js';
import { packages, root, run, runChecks } from './workspace.js';

const node = (cwd, ...args) => run(process.execPath, args, { cwd, timeout: 120_000 });
const vernalBuild = (cwd) => node(cwd, join(root, 'packages/cli/bin/vernal.js'), 'build');

/** The repository lends its compiler and Node's types, so that the folder holds only what is being proved. */
const tsconfig = (options) => ({
  compilerOptions: {
    ...{
      target: 'ES2022',
      lib: ['ES2023', 'ESNext.Disposable'],
      module: 'NodeNext',
      strict: true,
      experimentalDecorators: true,
    },
    ...{
      rootDir: 'src',
      outDir: 'dist',
      skipLibCheck: true,
      types: ['node'],
      typeRoots: [join(root, 'node_modules/@types')],
    },
    ...options,
  },
  include: ['src'],
});

async function expectShop(url) {
  const greeting = await fetch(`${url}/hello?name=Ada`);
  assert.deepEqual([greeting.status, await greeting.json()], [200, { message: 'Hello, Ada!' }]);
  assert.equal((await fetch(`${url}/account`, { headers: { accept: 'application/json' } })).status, 401);
}

async function proveNewApp(name, tools) {
  await run(join(tools, 'node_modules/.bin/vernal'), ['new', 'shop', '--with', 'web,jdbc,security'], {
    cwd: folder(name),
  });
  const shop = folder(`${name}/shop`);
  await npm(shop, 'install');
  assert.match(await npm(shop, 'test'), /pass [1-9]/);
  await serving(shop, 'npm', ['start'], expectShop);
  await npm(shop, 'prune', '--omit=dev');
  const installed = readdirSync(join(shop, 'node_modules'), { recursive: true });
  assert.deepEqual(
    installed.filter((path) =>
      /(^|\/)(typescript|@typescript\/[^/]+|@vernal\/(cli|compiler))\/package\.json$/.test(path),
    ),
    [],
  );
  await serving(shop, process.execPath, ['dist/main.js'], expectShop);
}

async function fromTarballs() {
  const tools = folder('tarball-tools', { 'package.json': {} });
  await npm(tools, 'install', ...Object.values(tarballsOf('@vernal/cli')));
  await proveNewApp('from-tarballs', tools);
}

async function fromGit() {
  const tools = folder('git-tools', {
    'package.json': { type: 'module' },
    'main.js': `import { AnnotationConfigApplicationContext } from '@vernal/context';\nawait new AnnotationConfigApplicationContext().refresh();`,
  });
  const commit = (await run('git', ['rev-parse', 'HEAD'])).trim();
  await npm(tools, 'install', `git+${pathToFileURL(root).href.replace(/\/$/, '')}#${commit}`);
  await node(tools, 'main.js');
  await proveNewApp('from-git', tools);
}

async function readmeAlone({ folder: name, directory, manifest }) {
  const readme = join(directory, 'README.md');
  const asked = [...readFileSync(readme, 'utf8').matchAll(/npm install ([^`\n]*)/g)].flatMap(([, list]) =>
    list.split(' '),
  );
  const peers = Object.entries(manifest.peerDependencies ?? {}).filter(
    ([peer]) => asked.includes(peer) && !peer.startsWith('@vernal/'),
  );
  const app = folder(`alone-${name}`, {
    'package.json': { type: 'module', dependencies: { ...tarballsOf(manifest.name), ...Object.fromEntries(peers) } },
    'tsconfig.json': tsconfig(),
    'src/main.ts': readPage(readme).blocks.find(({ info }) => info === 'ts').code,
  });
  // Nothing is hoisted, so a package cannot lean on what only another one declares.
  await npm(app, 'install', '--install-strategy=nested');
  await vernalBuild(app);
  assert.notEqual((await node(app, 'dist/main.js')).trim(), '', 'The example printed nothing.');
}

async function withoutCompileStep() {
  const app = folder('plain');
  cpSync(new URL('fixtures/plain-tsc', import.meta.url), app, { recursive: true });
  folder('plain', {
    'package.json': { type: 'commonjs', dependencies: tarballsOf('@vernal/context') },
    'tsconfig.json': tsconfig({ emitDecoratorMetadata: true }),
  });
  await npm(app, 'install');
  const buildAndRun = async (marker) => {
    await node(app, join(root, 'node_modules/@typescript/native/bin/tsc'));
    assert.match(readFileSync(join(app, 'dist/main.js'), 'utf8'), marker);
    assert.equal(await node(app, 'dist/main.js'), 'V8 with 4 wheels\n');
  };
  await buildAndRun(/require\("@vernal\/context"\)/);
  await npm(app, 'pkg', 'set', 'type=module');
  await buildAndRun(/^import .*'@vernal\/context'/m);
}

let packedStarter;
async function packStarter() {
  const starter = folder('starter', { 'tsconfig.json': tsconfig({ declaration: true }) });
  cpSync(new URL('fixtures/starter', import.meta.url), starter, { recursive: true });
  await npm(starter, 'install', '--no-save', ...Object.values(tarballsOf('@vernal/boot', '@vernal/context')));
  await vernalBuild(starter);
  return join(starter, (await npm(starter, 'pack', '--loglevel=error')).trim());
}

async function thirdPartyStarter(manager) {
  const own = tarballsOf('@vernal/boot', '@vernal/context');
  const dependencies = { ...own, 'vernal-starter-greeting': `file:${await (packedStarter ??= packStarter())}` };
  const app = folder(`starter-${manager}`, {
    // pnpm would look for the siblings of a tarball in the registry.
    'package.json': { type: 'module', dependencies, pnpm: { overrides: own } },
    'tsconfig.json': tsconfig(),
  });
  cpSync(new URL('fixtures/starter-app', import.meta.url), app, { recursive: true });
  if (manager === 'npm') await npm(app, 'install');
  else
    await node(
      app,
      join(root, 'node_modules/pnpm/bin/pnpm.cjs'),
      'install',
      '--prefer-offline',
      '--no-frozen-lockfile',
    );
  assert.equal(existsSync(join(app, 'node_modules/.pnpm')), manager === 'pnpm');
  await vernalBuild(app);
  assert.match(await node(app, 'dist/main.js', '--greeting.word=Hoi'), /^Hoi, Ada$/m);
  assert.match(await node(app, 'dist/main.js', '--vernal.profiles.active=own'), /^Our own greeting, Ada$/m);
}

const standalone = ['core', 'context', 'aop', 'jdbc', 'web', 'security'];
await runChecks([
  ['a new app, from a git URL', fromGit],
  ['a new app, from the tarballs', fromTarballs],
  ...standalone.map((name) => [
    `the README of ${name}, alone`,
    () => readmeAlone(packages().find((found) => found.folder === name)),
  ]),
  ['context with plain tsc, from CommonJS and as a module', withoutCompileStep],
  ...['npm', 'pnpm'].map((manager) => [`a third party's starter under ${manager}`, () => thirdPartyStarter(manager)]),
]);
