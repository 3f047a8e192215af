import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildProject } from '@vernal/compiler';

const compilerOptions = {
  target: 'ES2022',
  module: 'NodeNext',
  strict: true,
  experimentalDecorators: true,
  skipLibCheck: true,
  types: ['node'],
  rootDir: 'src',
  outDir: 'dist',
};

/** Builds TypeScript modules, given by name, as a project of their own. Returns the folder of the built files. */
export function compileModules(folder, sources) {
  mkdirSync(join(folder, 'src'), { recursive: true });
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ name: 'conformance', type: 'module' }));
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, include: ['src'] }));
  for (const [name, source] of Object.entries(sources)) writeFileSync(join(folder, 'src', `${name}.ts`), source);
  const { errors, outDir } = buildProject({ project: folder });
  if (errors.length > 0) throw new Error(errors.join('\n'));
  return outDir;
}
