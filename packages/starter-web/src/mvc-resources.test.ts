import { writeFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { ClassPathXmlApplicationContext, MapPropertySource } from '@vernal/context';
import { Dispatcher } from '@vernal/web';
import request from 'supertest';
import { ScratchProject } from '../../../tools/testing/scratch-project.js';

const home = process.cwd();
const project = new ScratchProject({
  'package.json': JSON.stringify({ name: 'site', type: 'module', dependencies: { '@vernal/web': '*' } }),
  'resources/public/site.css': 'body{}',
  'resources/private.txt': 'private',
});

beforeAll(() => process.chdir(project.directory));

afterAll(() => {
  process.chdir(home);
  project.remove();
});

async function start(attributes: string): Promise<ClassPathXmlApplicationContext> {
  writeFileSync(
    'web.xml',
    `<beans xmlns="http://www.springframework.org/schema/beans" xmlns:mvc="http://www.springframework.org/schema/mvc">
      <mvc:resources mapping="/assets/**" ${attributes}/>
    </beans>`,
  );
  const context = new ClassPathXmlApplicationContext('web.xml');
  context.environment.propertySources.addFirst(new MapPropertySource('test', { assets: 'resources/public' }));
  await context.refresh();
  return context;
}

test.each([
  'resources/public',
  'missing, resources/public/',
  'classpath:/public/',
  'classpath:public',
  'file:./resources/public/',
  'file:resources/public',
  '${assets}',
])('<mvc:resources> serves the folder %s, and nothing beside it', async (location) => {
  await using context = await start(`location="${location}" cache-period="3600"`);
  const client = request(context.getBean(Dispatcher).listener);
  await client.get('/assets/site.css').expect('cache-control', 'max-age=3600').expect(200, 'body{}');
  for (const path of ['/site.css', '/assets/..%2fprivate.txt', '/assets/web.xml']) await client.get(path).expect(404);
});

test.each([
  ['location="/"', /cannot start with \//],
  ['location="public, /resources/"', /cannot start with \//],
  ['location="file:/"', /would publish all of/],
  ['location="public,"', /would publish all of/],
  ['location="${unknown}"', /unknown/],
  ['location="public" cache-period="1h"', /number of seconds/],
])('<mvc:resources %s> stops the start', async (attributes, message) => {
  await expect(start(attributes)).rejects.toThrow(message);
});
