import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, test } from '@jest/globals';
import { ClassPathXmlApplicationContext, typeOf } from '@vernal/context';
import { faultsOf, log, logger, opened, warnings } from '../context.fixture.js';
import handler from './aop-namespace.js';
import { type Lockable, Shop } from './model.fixture.js';

const NAMESPACE = 'http://www.springframework.org/schema/aop';
const folder = mkdtempSync(join(tmpdir(), 'vernal-aop-'));
writeFileSync(
  join(folder, 'model.mjs'),
  `export * from ${JSON.stringify(fileURLToPath(new URL('model.fixture.ts', import.meta.url)))};`,
);
afterAll(() => rmSync(folder, { recursive: true }));

async function load(content: string): Promise<ClassPathXmlApplicationContext> {
  const file = join(folder, 'beans.xml');
  writeFileSync(
    file,
    `<beans xmlns="http://www.springframework.org/schema/beans" xmlns:aop="${NAMESPACE}">
      ${content}
      <bean id="shop" class="model.Shop"/> <bean id="watcher" class="model.Watcher"/> <bean id="doubler" class="model.Doubler"/>
    </beans>`,
  );
  const context = new ClassPathXmlApplicationContext(file, { logger });
  context.registerNamespace(NAMESPACE, handler);
  await context.refresh();
  opened.push(context);
  return context;
}

test('the five kinds of advice run in the order in which they are declared', async () => {
  const context = await load(`<aop:config proxy-target-class="true">
    <aop:pointcut id="selling" expression="execution(* Shop.sell(..))"/>
    <aop:aspect ref="watcher" order="2">
      <aop:around method="around" pointcut-ref="selling"/>
      <aop:before method="before" pointcut="within(Shop) and args(item)"/>
      <aop:after-returning method="returned" returning="price" pointcut-ref="selling"/>
      <aop:after-throwing method="threw" throwing="error" pointcut-ref="selling"/>
      <aop:after method="after" pointcut-ref="selling"/>
    </aop:aspect>
    <aop:advisor advice-ref="doubler" pointcut-ref="selling" order="1"/>
  </aop:config>`);
  expect(context.getBean(Shop).sell('tea')).toBe(6);
  expect(log.splice(0).join(' ')).toBe('around sell:tea body price:3 after');
  expect(() => context.getBean(Shop).sell('air')).toThrow(RangeError);
  expect(log.join(' ')).toBe('around sell:air body threw:free after');
  expect(warnings).toEqual([]);
});

test('declare-parents adds an interface, and aspectj-autoproxy turns annotated aspects on', async () => {
  const context = await load(`<aop:aspectj-autoproxy/> <bean class="model.Annotated"/>
    <aop:config><aop:aspect>
      <aop:declare-parents types-matching="Sh*" implement-interface="model.Lockable" default-impl="model.Padlock"/>
    </aop:aspect></aop:config>`);
  expect(context.getBean(typeOf<Lockable>())).toBe(context.getBean(Shop));
  expect(context.getBean(typeOf<Lockable>()).lock()).toBe(true);
  context.getBean(Shop).sell('tea');
  expect(log).toEqual(['annotated', 'body']);
});

test.each([
  ['<aop:pointcut id="p" expression="within(Shop"/>', 'column 12'],
  ['<aop:advisor advice-ref="doubler" pointcut-ref="none"/>', "no <aop:pointcut> with the id 'none'"],
  ['<aop:advisor advice-ref="doubler"/>', "either 'pointcut' or 'pointcut-ref'"],
  ['<aop:advisor advice-ref="shop" pointcut="args()"/>', 'not a MethodInterceptor'],
  ['<aop:advisor advice-ref="doubler" pointcut="args()" order="first"/>', 'whole number'],
  ['<aop:aspect ref="nobody"><aop:after method="after" pointcut="args()"/></aop:aspect>', "no bean named 'nobody'"],
  ['<aop:aspect ref="watcher"><aop:after method="later" pointcut="args()"/></aop:aspect>', 'no method later()'],
  ['<aop:aspect ref="watcher"><aop:after method="after" pointcut="args()" returning="x"/></aop:aspect>', 'returning'],
])('%s is refused with its line', async (element, problem) => {
  const [fault] = await faultsOf(load(`<aop:config>${element}</aop:config>`));
  expect(fault).toContain(problem);
  expect(fault).toContain('beans.xml:2');
});
