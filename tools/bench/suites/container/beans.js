const DIALECTS = {
  vernal: { module: '@vernal/context', decorator: 'Service' },
  nest: { module: '@nestjs/common', decorator: 'Injectable' },
};

/** Three different beans that come earlier. The graph is as deep as the logarithm of its size, like a layered app's. */
function dependenciesOf(index) {
  return index < 3 ? [] : [0, 1, 2].map((offset) => Math.floor((index - 3) / 2) + offset);
}

/**
 * The sources of `count` beans, `perFile` in each file, and of an `index.ts` that lists them in `beans`. Each has a
 * `weight` that sums those of its dependencies, which shows that they were wired.
 */
export function beanSources(framework, count, perFile = 1) {
  const { module, decorator } = DIALECTS[framework];
  const fileOf = (index) => `file-${Math.floor(index / perFile)}`;
  const importOf = (index) => `import { Bean${index} } from './${fileOf(index)}.js';`;
  const all = Array.from({ length: count }, (_, index) => index);
  const listing = all.map((index) => `${importOf(index)}\nbeans.push(Bean${index});`);
  const files = { 'index.ts': ['export const beans: unknown[] = [];', ...listing].join('\n') };
  for (let first = 0; first < count; first += perFile) {
    const own = all.slice(first, first + perFile);
    const imported = new Set(own.flatMap(dependenciesOf).filter((index) => index < first));
    const classes = own.map((index) => {
      const dependencies = dependenciesOf(index);
      return `
@${decorator}()
export class Bean${index} {
  readonly weight: number;

  constructor(${dependencies.map((other) => `readonly bean${other}: Bean${other}`).join(', ')}) {
    this.weight = ${[1, ...dependencies.map((other) => `bean${other}.weight`)].join(' + ')};
  }
}`;
    });
    files[`${fileOf(first)}.ts`] = [
      `import { ${decorator} } from '${module}';`,
      ...[...imported].map(importOf),
      ...classes,
    ].join('\n');
  }
  return files;
}
