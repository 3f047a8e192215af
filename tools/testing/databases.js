// Throw-away databases for tests: SQLite always, and PostgreSQL and MariaDB when their TEST_ URLs are set.
import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const VARIABLES = { postgres: 'TEST_POSTGRES_URL', mysql: 'TEST_MYSQL_URL' };

export const testDialects = ['sqlite', ...Object.keys(VARIABLES).filter((dialect) => process.env[VARIABLES[dialect]])];

export async function createTestDatabase(dialect) {
  if (dialect === 'sqlite') {
    const folder = mkdtempSync(join(tmpdir(), 'vernal-test-'));
    return {
      dialect,
      url: `sqlite:${join(folder, 'test.db')}`,
      drop: async () => rmSync(folder, { recursive: true, force: true }),
    };
  }
  const name = `vernal_test_${randomBytes(6).toString('hex')}`;
  // A PostgreSQL schema takes a millisecond to make, where a database takes a copy of its template.
  await administer(dialect, `create schema ${name}`);
  const url = new URL(process.env[VARIABLES[dialect]]);
  if (dialect === 'postgres') url.searchParams.set('options', `-csearch_path=${name}`);
  else url.pathname = `/${name}`;
  return {
    dialect,
    url: url.href,
    drop: () => administer(dialect, `drop schema ${name}${dialect === 'postgres' ? ' cascade' : ''}`),
  };
}

async function administer(dialect, sql) {
  const variable = VARIABLES[dialect];
  if (!process.env[variable]) throw new Error(`Set ${variable} to test on ${dialect}.`);
  const client = await connect(dialect, process.env[variable]).catch((cause) => {
    throw new Error(`${variable} is set, but that database cannot be reached: ${cause.message || cause.code}`, {
      cause,
    });
  });
  try {
    await client.query(sql);
  } finally {
    await client.end();
  }
}

async function connect(dialect, url) {
  if (dialect === 'mysql') return (await import('mysql2/promise')).default.createConnection(url);
  const client = new (await import('pg')).default.Client(url);
  await client.connect();
  return client;
}
