import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileModules } from '../compile-modules.js';

export default function prepare(cases, { scratch }) {
  const outDir = compileModules(
    scratch,
    Object.fromEntries(cases.map(({ source }, index) => [`case-${index}`, source])),
  );
  return {
    async run(testCase) {
      const { run } = await import(pathToFileURL(join(outDir, `case-${cases.indexOf(testCase)}.js`)).href);
      return run();
    },
  };
}
