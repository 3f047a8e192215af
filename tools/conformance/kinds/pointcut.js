import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileModules } from '../compile-modules.js';
import { logger } from '../silent-logger.js';

const decorate = (names) => names.map((name) => `@${name}() `).join('');

function signature({ name, params, returns }) {
  return `${name}(${params.map((type, index) => `p${index}: ${type}`).join(', ')}): ${returns}`;
}

function declare(type) {
  if (type.kind === 'interface') {
    const parents = [type.extends ?? [], type.implements].flat();
    const heritage = parents.length > 0 ? `extends ${parents.join(', ')}` : '';
    return `export interface ${type.name} ${heritage} { ${type.methods.map(signature).join('; ')} }`;
  }
  const methods = type.methods.map(
    (method) => `${decorate(method.decorators)}${signature(method)} { return undefined as never; }`,
  );
  return `${decorate(type.decorators)}export class ${type.name}
    ${type.extends ? `extends ${type.extends}` : ''} ${type.implements.length > 0 ? `implements ${type.implements.join(', ')}` : ''} {
    ${methods.join('\n')}
  }`;
}

function sourceOf(types, cases) {
  const annotations = new Set(types.flatMap((type) => [type, ...type.methods].flatMap(({ decorators }) => decorators)));
  const aspects = cases.map(
    ({ input }, index) => `@Aspect() @EnableAspects() export class Recorder${index} {
      calls = 0;
      @Before(${JSON.stringify(input.expression)}) record(): void { this.calls++; }
    }`,
  );
  return [
    "import { Aspect, Before, createAnnotation, EnableAspects } from '@vernal/aop';",
    ...[...annotations].map((name) => `const ${name} = createAnnotation('${name}');`),
    ...types.map(declare),
    ...aspects,
  ].join('\n');
}

/** Builds the described types once, and runs each expression as an aspect over them in a context of its own. */
export default async function prepare(cases, { directory, scratch }) {
  const { AnnotationConfigApplicationContext } = await import('@vernal/context');
  const types = JSON.parse(readFileSync(join(directory, 'pointcut-targets.json'), 'utf8'));
  const built = compileModules(scratch, { targets: sourceOf(types, cases) });
  const classes = await import(pathToFileURL(join(built, 'targets.js')).href);
  const beans = types.filter(({ bean }) => bean);
  const methodsOf = (type) =>
    type
      ? [...type.methods.map(({ name }) => name), ...methodsOf(types.find(({ name }) => name === type.extends))]
      : [];

  return {
    async run(testCase) {
      const Recorder = classes[`Recorder${cases.indexOf(testCase)}`];
      const context = new AnnotationConfigApplicationContext({ logger });
      context.register(Recorder);
      for (const { bean, name } of beans) context.registerBean(bean, { beanClass: classes[name] });
      await context.refresh();
      const recorder = context.getBean(Recorder);
      const advised = beans.flatMap((type) =>
        [...new Set(methodsOf(type))].flatMap((method) => {
          recorder.calls = 0;
          context.getBean(type.bean)[method]();
          return recorder.calls > 0 ? `${type.bean}.${method}` : [];
        }),
      );
      await context.close();
      return advised;
    },
  };
}
