// Joins the modules that a package's build has left in dist/ into a few. Node resolves, reads and compiles each module
// on its own, and for several hundred that takes longer than everything else in an application's start.
// Declarations stay one for each source file, and the source maps still lead to the TypeScript.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { rolldown } from 'rolldown';

const { exports, vernal } = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = [
  ...Object.values(exports).map((target) => target.default),
  vernal?.autoConfiguration,
  Object.values(vernal?.xmlNamespaces ?? {}),
]
  .flat()
  .filter(Boolean);

const build = await rolldown({
  input: Object.fromEntries(entries.map((path) => [path.replace(/^\.\/dist\/|\.js$/g, ''), path])),
  external: (id) => !id.startsWith('.') && !isAbsolute(id),
  platform: 'node',
  treeshake: false,
  // A type's description reaches its class by `import()`, often one that is loaded anyway.
  checks: { ineffectiveDynamicImport: false, pluginTimings: false },
  plugins: [
    {
      name: 'source-maps',
      load: (id) => ({ code: readFileSync(id, 'utf8'), map: readFileSync(`${id}.map`, 'utf8') }),
    },
  ],
});
const modules = readdirSync('dist', { recursive: true }).filter((file) => /\.js(\.map)?$/.test(file));
// Errors and undescribed classes are known by their names, which joining would otherwise change where two are alike.
const { output } = await build.write({
  dir: 'dist',
  chunkFileNames: '[name]-[hash].js',
  sourcemap: true,
  keepNames: true,
});
await build.close();
const written = new Set(output.map(({ fileName }) => join(fileName)));
for (const file of modules) if (!written.has(file)) rmSync(join('dist', file));
