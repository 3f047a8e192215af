// Compiles every `ts` block of the READMEs and docs on its own, and follows every link within the repository.
// A block marked `ts fragment` is left alone. The packages must be built.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { readPage } from './markdown.js';
import { root } from './workspace.js';

const inFolder = (folder, options) =>
  (existsSync(join(root, folder)) ? readdirSync(join(root, folder), options) : []).map((name) =>
    join(root, folder, name),
  );
const files = [
  ...inFolder('.'),
  ...inFolder('docs', { recursive: true }),
  ...['packages', 'apps', 'tools'].flatMap((group) => inFolder(group).map((folder) => join(folder, 'README.md'))),
].filter((file) => file.endsWith('.md') && existsSync(file));
const pages = new Map(files.map((file) => [file, readPage(file)]));

function anchorsOf(file) {
  const seen = new Map();
  return (pages.get(file) ?? readPage(file)).prose.flatMap((line) => {
    const heading = /^#+ (.*)/.exec(line)?.[1];
    if (heading === undefined) return [];
    const slug = heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-');
    seen.set(slug, (seen.get(slug) ?? -1) + 1);
    return [seen.get(slug) === 0 ? slug : `${slug}-${seen.get(slug)}`];
  });
}

function brokenLinks(file, { prose }) {
  return prose.flatMap((line, at) =>
    [...line.replace(/`[^`]*`/g, '').matchAll(/\]\(([^)\s]+)\)|^\[[^\]]+\]: (\S+)/g)].flatMap(([, inline, defined]) => {
      const link = inline ?? defined;
      if (/^[a-z]+:/.test(link)) return [];
      const [path, anchor] = decodeURI(link).split('#');
      const target = path ? resolve(dirname(file), path) : file;
      const found = existsSync(target) && (!anchor || !target.endsWith('.md') || anchorsOf(target).includes(anchor));
      return found ? [] : [`${relative(root, file)}:${at + 1}: the link ${link} leads nowhere.`];
    }),
  );
}

function compileErrors(samples) {
  const folder = join(root, 'tools/packaging/.generated/docs');
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(join(folder, 'src'), { recursive: true });
  // Blank lines put each sample at its line in the page.
  samples.forEach(({ line, code }, at) => writeFileSync(join(folder, `src/${at}.ts`), '\n'.repeat(line - 1) + code));
  const compilerOptions = {
    noEmit: true,
    declaration: false,
    moduleDetection: 'force',
    noUncheckedIndexedAccess: false,
    noImplicitOverride: false,
    verbatimModuleSyntax: false,
  };
  writeFileSync(
    join(folder, 'tsconfig.json'),
    JSON.stringify({ extends: join(root, 'tsconfig.base.json'), compilerOptions }),
  );
  const tsc = join(root, 'node_modules/@typescript/native/bin/tsc');
  const { status, stdout, stderr } = spawnSync(process.execPath, [tsc, '--pretty', 'false'], {
    cwd: folder,
    encoding: 'utf8',
  });
  if (status === 0) return [];
  return [
    (stdout + stderr)
      .trimEnd()
      .replace(/^src\/(\d+)\.ts\((\d+),\d+\)/gm, (_, at, line) => `${relative(root, samples[at].file)}:${line}`),
  ];
}

const samples = [...pages].flatMap(([file, { blocks }]) =>
  blocks.filter(({ info }) => /^(ts|typescript)$/.test(info)).map((block) => ({ file, ...block })),
);
const problems = [...[...pages].flatMap(([file, page]) => brokenLinks(file, page)), ...compileErrors(samples)];
for (const problem of problems) console.log(problem);
console.log(`Checked ${samples.length} samples and the links of ${pages.size} pages.`);
process.exitCode = problems.length > 0 ? 1 : 0;
