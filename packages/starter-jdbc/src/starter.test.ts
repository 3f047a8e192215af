import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { afterEach, beforeEach, describe, expect, test } from '@jest/globals';
import { Cacheable, CacheEvict, EnableCaching } from '@vernal/aop';
import { startApplication } from '@vernal/boot/internal';
import {
  type ApplicationContext,
  Bean,
  type Class,
  Configuration,
  PostConstruct,
  Primary,
  Qualifier,
  Service,
} from '@vernal/core';
import {
  createDataSource,
  DataSource,
  DataSourceTransactionManager,
  JdbcTemplate,
  NamedParameterJdbcTemplate,
  Transactional,
  TransactionTemplate,
} from '@vernal/jdbc';
import type { Kysely } from 'kysely';
import { createTestDatabase, testDialects } from '../../../tools/testing/databases.js';
import * as starter from './index.js';

interface Schema {
  vet: { name: string };
}

@Service()
class Vets {
  atStart: unknown;

  constructor(
    private readonly jdbc: JdbcTemplate,
    private readonly db: Kysely<Schema>,
  ) {}

  @PostConstruct() async count() {
    this.atStart = await this.jdbc.queryForValue('select count(*) from vet');
  }

  @Transactional() async hire(first: string, second: string) {
    await this.jdbc.update('insert into vet values (?)', [first]);
    await this.db.insertInto('vet').values({ name: second }).execute();
  }
}

const home = process.cwd();
let folder: string;
let log: string;
let cleanUp: (() => Promise<void>)[];

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'vernal-starter-'));
  process.chdir(folder);
  log = '';
  cleanUp = [];
});

afterEach(async () => {
  for (const step of cleanUp.reverse()) await step();
  process.chdir(home);
  rmSync(folder, { recursive: true });
});

function writeMigration(
  name = 'V1__vets.sql',
  sql = "create table vet (name varchar(20) primary key); insert into vet values ('Ada')",
) {
  mkdirSync('resources/migrations', { recursive: true });
  writeFileSync(join('resources/migrations', name), sql);
}

async function start(classes: Class[], properties: Record<string, string> = {}): Promise<ApplicationContext> {
  const context = await startApplication([...Object.values(starter), ...classes], {
    properties,
    logWriter: (...entry) => void (log += inspect(entry)),
  });
  cleanUp.push(() => context.close());
  return context;
}

describe.each(testDialects)('on %s', (dialect) => {
  test('the URL alone gives a migrated database, templates, Kysely and transactions', async () => {
    const { url, drop } = await createTestDatabase(dialect);
    cleanUp.push(drop);
    writeMigration();
    const context = await start([Vets], { 'vernal.datasource.url': url });
    const vets = context.getBean(Vets);
    expect(vets.atStart).toBe(1);

    await vets.hire('Bo', 'Cy');
    await expect(vets.hire('Di', 'Ada')).rejects.toMatchObject({ code: 'DUPLICATE_KEY' });
    const named = context.getBean(NamedParameterJdbcTemplate);
    expect(
      await context.getBean(TransactionTemplate).execute(() => named.queryForValue('select count(*) from vet')),
    ).toBe(3);

    const dataSource = context.getBean(DataSource);
    await context.close();
    await expect(dataSource.getConnection()).rejects.toMatchObject({ code: 'DATA_SOURCE_CLOSED' });

    writeMigration('V1__vets.sql', 'create table vet (name text)');
    await expect(start([], { 'vernal.datasource.url': url })).rejects.toThrow(
      /resources\/migrations\/V1__vets.sql has changed/,
    );
  });
});

test('with no URL the database is in memory, and the log says so', async () => {
  const context = await start([], { 'vernal.datasource.connection-timeout': '3s' });
  expect(context.getBean(DataSource)).toMatchObject({ url: 'sqlite::memory:', connectionTimeout: { millis: 3000 } });
  expect(log).toContain('lost on exit');
  await expect(start([], { 'vernal.datasource.username': 'ada' })).rejects.toThrow('but no url');
});

test.each(['postgres', 'mysql'])('an unreachable %s stops the start, and no password is shown', async (scheme) => {
  const server = createServer((socket) => socket.destroy());
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  cleanUp.push(() => new Promise((resolve) => server.close(() => resolve())));
  const place = `127.0.0.1:${(server.address() as AddressInfo).port}/shop`;
  const error = await start([], { 'vernal.datasource.url': `${scheme}://ada:hunter2@${place}` }).catch(
    (thrown: Error) => thrown,
  );
  const shown = inspect(error, { depth: 10 }) + log;
  expect(shown).toContain(`Cannot connect to ${scheme}://ada@${place}`);
  expect(shown).toContain('correct vernal.datasource.url');
  expect(shown).not.toContain('hunter2');
});

test('migrations can be moved or switched off, and a misnamed one stops the start', async () => {
  writeMigration('V1_vets.sql');
  await expect(start([])).rejects.toThrow('V1_vets.sql is not named as a migration');
  await start([], { 'vernal.migrations.enabled': 'false' });
  await expect(start([], { 'vernal.migrations.locations': 'db' })).rejects.toThrow('There is no folder of migrations');
  mkdirSync('db');
  writeFileSync('db/V1__vets.sql', 'create table vet (name text)');
  expect((await start([Vets], { 'vernal.migrations.locations': 'db' })).getBean(Vets).atStart).toBe(0);
});

test("among an application's own data sources, the primary one is migrated and served", async () => {
  @Configuration()
  class ArchiveConfig {
    @Bean() archive(): DataSource {
      return createDataSource('sqlite::memory:');
    }
    @Bean({ defaultCandidate: false }) archiveJdbc(@Qualifier('archive') dataSource: DataSource) {
      return new JdbcTemplate(dataSource);
    }
    @Bean({ defaultCandidate: false }) archiveManager(@Qualifier('archive') dataSource: DataSource) {
      return new DataSourceTransactionManager(dataSource);
    }
  }
  @Configuration()
  class MainConfig {
    @Bean() @Primary() main(): DataSource {
      return createDataSource('sqlite:main.db');
    }
  }
  @Configuration()
  class OtherConfig {
    @Bean() other(): DataSource {
      return createDataSource('sqlite::memory:');
    }
  }
  writeMigration();
  const context = await start([Vets, ArchiveConfig, MainConfig]);
  expect(context.getBean(Vets).atStart).toBe(1);
  expect(context.getBean(JdbcTemplate).dataSource.url).toBe('sqlite:main.db');
  expect(context.getBean<JdbcTemplate>('archiveJdbc').dataSource.url).toBe('sqlite::memory:');
  await expect(context.getBean(Vets).hire('Bo', 'Ada')).rejects.toMatchObject({ code: 'DUPLICATE_KEY' });
  expect(await context.getBean(JdbcTemplate).queryForValue('select count(*) from vet')).toBe(1);
  await expect(start([ArchiveConfig, OtherConfig])).rejects.toThrow('2 data sources to apply them to: archive, other');
});

test('the cache takes nothing from a transaction or a NESTED scope that rolls back, and evicts at the commit', async () => {
  @Service()
  @EnableCaching()
  class Directory {
    constructor(private readonly jdbc: JdbcTemplate) {}
    @Cacheable('vets') async names(): Promise<string[]> {
      return this.jdbc.query('select name from vet order by name', (row) => row.name as string);
    }
    @CacheEvict({ cacheNames: 'vets', allEntries: true }) async add(name: string) {
      await this.jdbc.update('insert into vet values (?)', [name]);
    }
    @Transactional({ propagation: 'NESTED' }) async attempt(name: string) {
      await this.jdbc.update('insert into vet values (?)', [name]);
      throw new Error((await this.names()).join());
    }
  }
  writeMigration();
  const context = await start([Directory], { 'vernal.datasource.url': 'sqlite:vets.db' });
  const directory = context.getBean(Directory);
  const transaction = context.getBean(TransactionTemplate);

  await expect(directory.attempt('Bo')).rejects.toThrow('Ada,Bo');
  await transaction.execute(() => expect(directory.attempt('Cy')).rejects.toThrow('Ada,Cy'));
  expect(await directory.names()).toEqual(['Ada']);

  let added!: () => void;
  let finish!: () => void;
  const adding = new Promise<void>((resolve) => (added = resolve));
  const committed = transaction.execute(async () => {
    await directory.add('Di');
    await new Promise<void>((resolve) => ((finish = resolve), added()));
  });
  await adding;
  expect(await directory.names()).toEqual(['Ada']);
  finish();
  await committed;
  expect(await directory.names()).toEqual(['Ada', 'Di']);
});
