import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, test } from '@jest/globals';
import { ClassPathXmlApplicationContext } from '@vernal/context';
// A bean file names the built package, so this test must use the same classes.
import { DataSource, JdbcTemplate, NamedParameterJdbcTemplate } from '@vernal/jdbc';
import { Shop, SoldOut } from './shop.fixture.js';

const folder = mkdtempSync(join(tmpdir(), 'vernal-tx-'));
const shop = `./${relative(folder, fileURLToPath(new URL('shop.fixture.ts', import.meta.url)))}`;
afterAll(() => rmSync(folder, { recursive: true }));

const DATABASE = `
  <bean id="dataSource" class="@vernal/jdbc#PooledDataSource">
    <property name="url" value="jdbc:sqlite::memory:"/>
    <property name="maximumPoolSize" value="3"/>
    <property name="connectionTimeout" value="2s"/>
  </bean>
  <bean id="jdbc" class="@vernal/jdbc#JdbcTemplate"><property name="dataSource" ref="dataSource"/></bean>
  <bean id="named" class="@vernal/jdbc#NamedParameterJdbcTemplate"><constructor-arg ref="dataSource"/></bean>`;

async function start(body: string) {
  const file = join(folder, 'beans.xml');
  writeFileSync(
    file,
    `<beans xmlns="http://www.springframework.org/schema/beans" xmlns:tx="http://www.springframework.org/schema/tx"
            xmlns:aop="http://www.springframework.org/schema/aop">${body}${DATABASE}</beans>`,
  );
  const context = new ClassPathXmlApplicationContext(file);
  await context.refresh();
  await context.getBean<JdbcTemplate>('jdbc').execute('create table item (name text)');
  return context;
}

const namesIn = (context: ClassPathXmlApplicationContext) =>
  context.getBean(NamedParameterJdbcTemplate).query('select name from item', {}, (row) => row.name);

test('annotation-driven enforces @Transactional, and the data source closes with the context', async () => {
  const context = await start(`
    <tx:annotation-driven transaction-manager="manager"/>
    <bean id="other" class="@vernal/jdbc#DataSourceTransactionManager"><constructor-arg>
      <bean class="@vernal/jdbc#PooledDataSource"><constructor-arg value="sqlite::memory:"/></bean>
    </constructor-arg></bean>
    <bean id="manager" class="@vernal/jdbc#DataSourceTransactionManager"><constructor-arg ref="dataSource"/></bean>
    <bean class="${shop}#AnnotatedShop"><property name="jdbc" ref="jdbc"/></bean>`);
  await context.getBean(Shop).add('a');
  await expect(context.getBean(Shop).add('b', new RangeError())).rejects.toBeInstanceOf(RangeError);
  expect(await namesIn(context)).toEqual(['a']);

  const dataSource = context.getBean(DataSource);
  expect(dataSource.connectionTimeout.toMillis()).toBe(2000);
  await context.close();
  await expect(dataSource.getConnection()).rejects.toMatchObject({ code: 'DATA_SOURCE_CLOSED' });
});

test('advice gives each method the rule that names it best', async () => {
  await using context = await start(`
    <bean id="transactionManager" class="@vernal/jdbc#DataSourceTransactionManager"><property name="dataSource" ref="dataSource"/></bean>
    <tx:advice id="advice"><tx:attributes>
      <tx:method name="find*" read-only="true" timeout="30"/>
      <tx:method name="*" no-rollback-for="shop.SoldOut" isolation="SERIALIZABLE"/>
    </tx:attributes></tx:advice>
    <aop:config><aop:advisor advice-ref="advice" pointcut="execution(* Shop.*(..))"/></aop:config>
    <bean class="${shop}#Shop"><property name="jdbc" ref="jdbc"/></bean>`);
  const advised = context.getBean(Shop);
  await expect(advised.add('kept', new SoldOut())).rejects.toBeInstanceOf(SoldOut);
  await expect(advised.add('undone', new RangeError())).rejects.toBeInstanceOf(RangeError);
  await expect(advised.findOrAdd('refused')).rejects.toMatchObject({ code: 'READ_ONLY_TRANSACTION' });
  expect(advised.label()).toBe('shop');
  expect(await namesIn(context)).toEqual(['kept']);
});

test.each([
  [`<bean class="${shop}#AnnotatedShop"/>`, /<tx:annotation-driven\/>/],
  ['<tx:advice id="a"/>', /names no method/],
  ['<tx:advice id="a"><tx:attributes><tx:method name="*"/></tx:attributes></tx:advice>', /transactionManager/],
  [
    '<tx:advice id="a"><tx:attributes><tx:method name="*" propagation="ALWAYS"/></tx:attributes></tx:advice>',
    /beans.xml:2/,
  ],
  ['<tx:advice id="a"><tx:attributes><tx:method name="*" readOnly="true"/></tx:attributes></tx:advice>', /readOnly/],
  ['<tx:jta-transaction-manager/>', /cannot stand here/],
  ['<bean class="@vernal/jdbc#JdbcTemplate"/>', /has no data source/],
  ['<bean class="@vernal/jdbc#PooledDataSource"/>', /has no URL/],
])('%s stops the start', async (body, message) => {
  await expect(start(body)).rejects.toThrow(message);
});
