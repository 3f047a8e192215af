import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { ScratchProject, tsconfig } from '../../../../tools/testing/scratch-project.js';
import { buildProject } from '../index.js';

const imports = `import { AnnotationConfigApplicationContext, Component, ComponentScan, Configuration } from '@vernal/context';\n`;
/** Scans the folder of its file, and prints the beans in order, or the error. */
const start = (setUp = `context.scan(new URL('.', import.meta.url))`): string => `
  const context = new AnnotationConfigApplicationContext();
  ${setUp};
  await context.refresh().then(
    () => console.log(context.beanFactory.getBeanDefinitionNames().filter((name) => /^[a-z]+$/.test(name)).join()),
    (error) => console.log(error.code, error.message),
  );`;
const component = (name: string): string => `${imports}@Component() export class ${name} {}`;

const deadlocked = {
  'src/deadlock/main.ts': `${imports}export const port = 1;${start()}`,
  'src/deadlock/settings.ts': `export { port } from './main.js';`,
  'src/deadlock/server.ts': `${imports}import { port } from './settings.js';\n@Component() export class Server { port = port; }`,
};

describe('scanning built code', () => {
  const project = new ScratchProject({
    'src/order/main.ts': imports + start(),
    'src/order/b.ts': `${component('Zebra')}\n@Component() export class Ant {}\nexport { Hidden } from '../elsewhere.js';`,
    'src/order/a/z.ts': component('First'),
    'src/order/c.ts': `${imports}const Job = (): ClassDecorator => Component();\n@Job() export class Wrapped {}`,
    'src/order/__tests__/fake.ts': component('Fake'),
    'src/elsewhere.ts': component('Hidden'),
    'src/filter/main.ts':
      imports + start(`context.scan(new URL('.', import.meta.url), { includeFilters: [{ pattern: /Dao$/ }] })`),
    'src/filter/dao.ts': 'export class Dao {}',
    'src/filter/script.ts': `throw new Error('A script ran.');`,
    'src/single/main.ts': `${imports}
      @Component() class Engine {}
      @Configuration() @ComponentScan() class App {}
      async function main() { ${start('context.register(App)')} }
      void main();`,
    'src/private/main.ts': imports + start(),
    'src/private/engine.ts': `${imports}\n@Component()\nclass Engine {}`,
    'src/late/main.ts': `${imports}${start()}\n@Component() class Engine {}`,
    'src/busy/main.ts': `${imports}export const port = 1;\nconst timer = setInterval(() => {}, 1000);${start()}\nclearInterval(timer);`,
    'src/busy/server.ts': `${imports}import { port } from './main.js';\n@Component() export class Server { port = port; }`,
    ...deadlocked,
  });
  const run = (folder: string): string => project.node(`dist/${folder}/main.js`).stdout;
  beforeAll(() => expect(buildProject({ project: project.directory }).errors).toEqual([]));
  afterAll(() => project.remove());

  test('goes in path order, then source order, and takes only what the folder declares', () => {
    expect(run('order')).toBe('first,zebra,ant,wrapped\n');
  });

  test('offers plain classes to an include filter, and still runs no script', () => {
    expect(run('filter')).toBe('dao\n');
  });

  test('finds a whole application in one file', () => {
    expect(run('single')).toBe('app,engine\n');
  });

  test('names a component that is not exported', () => {
    expect(run('private')).toMatch(/^COMPONENT_NOT_EXPORTED Engine is a component[^]*src\/private\/engine\.ts:4/);
  });

  test('names a class that is declared below the start', () => {
    expect(run('late')).toMatch(/^COMPONENT_DECLARED_TOO_LATE dist.late.main\.js/);
  });

  test.each(['deadlock', 'busy'])('names a component that imports the awaiting entry file (%s)', (folder) => {
    expect(run(folder)).toMatch(
      new RegExp(`^SCAN_DEADLOCK dist.${folder}.server.js .* imports dist.${folder}.main.js`),
    );
  });

  test('refuses an index that it cannot read', () => {
    const index = project.read('dist/vernal.components.json');
    project.write({ 'dist/vernal.components.json': index.replace('"version":1', '"version":2') });
    const output = run('order');
    project.write({ 'dist/vernal.components.json': index });
    expect(output).toMatch(/^COMPONENT_INDEX_UNREADABLE/);
  });
});

test('scanning works in a CommonJS build', () => {
  const project = new ScratchProject({
    'package.json': '{ "name": "shop" }',
    'src/engine.ts': `${imports}@Component() export default class Engine {}`,
    'src/main.ts': `${imports}
      @Configuration() @ComponentScan() class App {}
      async function main() { ${start('context.register(App)')} }
      void main();`,
  });
  try {
    expect(buildProject({ project: project.directory }).errors).toEqual([]);
    expect(project.node('dist/main.js').stdout).toBe('app,engine\n');
  } finally {
    project.remove();
  }
});

describe('scanning what plain tsc built', () => {
  const project = new ScratchProject({
    'tsconfig.json': tsconfig({ emitDecoratorMetadata: true }),
    'src/plain/main.ts': imports + start(),
    'src/plain/engine.ts': component('Engine'),
    'src/plain/garage.ts': `${imports}import { Engine } from './engine.js';
      @Component() export class Garage { constructor(engine: Engine) { console.log(engine instanceof Engine); } }`,
    'src/plain/garage.test.ts': `throw new Error('A test ran.');`,
    'src/single/main.ts': `${component('Engine')}${start()}`,
    ...deadlocked,
  });
  const run = (folder: string): string => project.node(`dist/${folder}/main.js`).stdout;
  beforeAll(() => {
    expect(project.node('../node_modules/@typescript/native/bin/tsc')).toMatchObject({ status: 0, stdout: '' });
  });
  afterAll(() => project.remove());

  test('imports every file but tests and the awaiting entry', () => {
    expect(run('plain')).toBe('true\nengine,garage\n');
  });

  test('says why it cannot reach a component in the entry file', () => {
    expect(run('single')).toMatch(/^COMPILE_STEP_MISSING Engine is declared in dist.single.main\.js/);
  });

  test('names the file that can never finish loading', () => {
    expect(run('deadlock')).toMatch(/^SCAN_DEADLOCK dist.deadlock.server\.js/);
  });
});
