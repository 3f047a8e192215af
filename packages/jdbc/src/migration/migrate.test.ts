import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test } from '@jest/globals';
import { createTestDatabase, type TestDatabase } from '../../../../tools/testing/databases.js';
import { Client, failureOf, testDialects } from '../datasource/database.fixture.js';
import { migrate } from '../index.js';

const ITEMS = 'create table item (name varchar(20) primary key);';
const adds = (name: string) => `insert into item values ('${name}');`;

let folder: string;
beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), 'vernal-migrations-'))));
afterEach(() => rmSync(folder, { recursive: true }));

function write(files: Record<string, string | Buffer>) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

describe.each(testDialects)('on %s', (dialect) => {
  let database: TestDatabase;
  let db: Client;
  const run = () => migrate(db.dataSource, folder, { logger: db.logger });
  beforeEach(async () => {
    database = await createTestDatabase(dialect);
    db = new Client(database.url);
  });
  afterEach(async () => {
    await db.dataSource.close();
    await database.drop();
  });

  test('each runs once, in order of version, in the variant for this database', async () => {
    write({
      'V1__items.sql': ITEMS,
      'V1.1__empty.sql': '-- nothing here',
      'V2__flavour.sql': adds('any'),
      'V2__flavour.postgresql.sql': adds('postgres'),
      'mysql/V2__flavour.sql': adds('mysql'),
      'later/V10__rename.sql': "update item set name = 'x;y' where name = 'nine'",
      'V9__nine.sql': adds('nine'),
      'README.md': 'Notes',
    });
    expect(await run()).toHaveLength(5);
    expect(await db.names()).toEqual([dialect === 'sqlite' ? 'any' : dialect, 'x;y']);
    expect(await run()).toEqual([]);
    write({ 'V11__more.sql': adds('z') });
    expect(await run()).toEqual(['V11__more.sql']);
  });

  test('several processes at once apply each migration once', async () => {
    write({
      'V1__items.sql': ITEMS,
      'V2__a.sql': `-- vernal:no-transaction\n${adds('a')}${adds('b')}`,
      'V3__c.sql': adds('c'),
    });
    const processes = [1, 2, 3, 4].map(() => new Client(database.url));
    const applied = await Promise.all(
      processes.map(({ dataSource }) => migrate(dataSource, folder).finally(() => dataSource.close())),
    );
    expect(applied.flat().sort()).toEqual(['V1__items.sql', 'V2__a.sql', 'V3__c.sql']);
    expect(await db.names()).toEqual(['a', 'b', 'c']);
  });

  test('a failed one names its line, and leaves nothing if a transaction could hold it', async () => {
    write({ 'V1__items.sql': ITEMS, 'V2__twice.sql': `${adds('a')}\n\n${adds('a')}` });
    await expect(run()).rejects.toThrow(/V2__twice.sql:3 failed[^]*None of it was applied/);
    expect(await db.names()).toEqual([]);
    write({ 'V2__twice.sql': adds('a') });
    expect(await run()).toEqual(['V2__twice.sql']);
  });

  test('one that failed outside a transaction stops each start until it is repaired', async () => {
    write({ 'V1__items.sql': `${dialect === 'mysql' ? '' : '-- vernal:no-transaction'}\n${ITEMS}\nselec 1;` });
    await expect(run()).rejects.toThrow('stay applied');
    write({ 'V1__items.sql': ITEMS });
    const { code, message } = await failureOf(run());
    expect(code).toBe('MIGRATION_FAILED_EARLIER');
    await db.jdbc.execute(`drop table item; ${message.split('run: ')[1]}`);
    expect(await run()).toEqual(['V1__items.sql']);
  });

  test('an edited, missing or out-of-order one stops it, and a newer database only warns', async () => {
    write({ 'V1__items.sql': ITEMS, 'V3__c.sql': adds('c') });
    await run();
    write({ 'V3__c.sql': adds('C'), 'V4__d.sql': adds('d') });
    await expect(run()).rejects.toThrow(/V3__c.sql has changed/);
    rmSync(join(folder, 'V3__c.sql'));
    await expect(run()).rejects.toThrow('V3__c.sql was applied to this database, but its file is gone');
    rmSync(join(folder, 'V4__d.sql'));
    expect(await run()).toEqual([]);
    expect(db.logger.lines.at(-1)!.message).toContain('V3__c.sql, which is newer');
    write({ 'V2__b.sql': adds('b'), 'V3__c.sql': adds('c') });
    await expect(run()).rejects.toMatchObject({ code: 'MIGRATION_OUT_OF_ORDER' });
    expect(await db.names()).toEqual(['c']);
  });

  test('a table in format 1 is read, and a newer format is refused', async () => {
    const fixture = new URL('fixtures/format-1/', import.meta.url);
    await db.jdbc.execute(readFileSync(new URL('database.sql', fixture), 'utf8'));
    write({ 'V2__items.sql': ITEMS });
    expect(await migrate(db.dataSource, [new URL('migrations', fixture), folder])).toEqual(['V2__items.sql']);
    await db.jdbc.update('update vernal_migrations set format = 2');
    await expect(run()).rejects.toMatchObject({ code: 'MIGRATION_FORMAT_UNKNOWN' });
  });

  test("a script's session settings do not reach the application", async () => {
    const [setting, probe, expected] = {
      sqlite: ['-- vernal:no-transaction\npragma foreign_keys = off; begin; commit;', 'pragma foreign_keys', 1],
      postgres: ["set search_path = ''", 'select current_schema() is not null', true],
      mysql: ['set foreign_key_checks = 0', 'select @@foreign_key_checks', 1],
    }[dialect];
    write({ 'V1__setting.sql': setting as string });
    await run();
    expect(await db.jdbc.queryForValue(probe as string)).toBe(expected);
  });

  if (dialect === 'mysql') {
    test('one that commits unannounced and then fails is not taken for applied', async () => {
      write({ 'V1__hidden.sql': `prepare ddl from '${ITEMS}'; execute ddl; selec 1;` });
      await expect(run()).rejects.toThrow('stay applied');
      await expect(run()).rejects.toMatchObject({ code: 'MIGRATION_FAILED_EARLIER' });
    });
  }

  if (dialect !== 'sqlite') return;

  test("a trigger's body is one statement", async () => {
    write({
      'V1__trigger.sql': `${ITEMS}
        create trigger echo after insert on item when new.name = 'a' begin
          insert into item values (case new.name when 'a' then 'b' end);
          insert into item select case when 1 then 'c' end;
        end;
        ${adds('a')}`,
    });
    await run();
    expect(await db.names()).toEqual(['a', 'b', 'c']);
  });

  test('a file is the same migration however it is saved', async () => {
    const text = `${ITEMS}\n-- über\n${adds('é\n日')}\n`;
    const windows = `\uFEFF${text.replaceAll('\n', '\r\n')}`;
    write({ 'V1__items.sql': Buffer.from(windows, 'utf16le') });
    await run();
    expect(await db.names()).toEqual(['é\n日']);
    for (const saved of [
      text,
      windows,
      Buffer.from(windows, 'utf16le').swap16(),
      Buffer.from(text, 'utf16le'),
      text.replaceAll('\n', ' \r'),
      text.trim(),
    ]) {
      write({ 'V1__items.sql': saved });
      expect(await run()).toEqual([]);
    }
  });

  test.each<[Record<string, string | Buffer>, string | RegExp]>([
    [{ 'V2_one_underscore.sql': '' }, 'is not named as a migration'],
    [{ 'V2__a.sql.txt': '' }, 'is not named as a migration'],
    [{ 'V2__a.postgre.sql': '' }, 'is not named as a migration'],
    [{ 'V01_0__again.sql': '' }, 'Two migrations have the version 1'],
    [{ 'V2__a.mysql.sql': '' }, 'Add V2__a.sqlite.sql'],
    [{ 'V2__a.sql': Buffer.from(`\n${adds('é')}`, 'latin1') }, /V2__a.sql:2: This is not text in UTF-8/],
    [{ 'V2__a.sql': "\ninsert into item values ('a);" }, 'opens on line 2 is never closed'],
    [{ 'V2__a.sql': 'select 1;\ncommit;' }, /V2__a.sql:2: [^]*vernal:no-transaction/],
    [{ 'V2__a.sql': 'PRAGMA foreign_keys=OFF;' }, 'vernal:no-transaction'],
  ])('%j is refused before anything runs', async (files, message) => {
    write({ 'V1__items.sql': ITEMS, ...files });
    await expect(run()).rejects.toThrow(message);
    await expect(db.names()).rejects.toThrow('no such table');
  });
});
