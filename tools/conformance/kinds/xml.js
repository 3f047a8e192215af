import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import { ClassPathXmlApplicationContext } from '@vernal/context';
import { compileModules } from '../compile-modules.js';
import { logger } from '../silent-logger.js';

export default async function prepare(_cases, { directory, scratch }) {
  const outDir = compileModules(scratch, { model: readFileSync(join(directory, 'model.ts'), 'utf8') });
  const { dump, events } = await import(pathToFileURL(join(outDir, 'model.js')).href);

  return {
    async run({ id, xml, bean }) {
      const file = join(outDir, `${id}.xml`);
      writeFileSync(file, xml);
      events.length = 0;
      const context = new ClassPathXmlApplicationContext(file, { logger });
      await context.refresh();
      events.push('refreshed');
      let value;
      try {
        value = dump(context.getBean(bean));
        events.push('closing');
      } finally {
        await context.close();
      }
      return { value, events: [...events] };
    },
  };
}

export function check({ expected }, outcome) {
  if (!('error' in expected)) return isDeepStrictEqual(outcome.value, expected);
  return 'error' in outcome && (expected.error === '*' || outcome.error?.name === expected.error);
}
