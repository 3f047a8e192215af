import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Duration, type Logger } from '@vernal/core';
import { messageOf } from '@vernal/core/internal';
import type { Connection, DataSource } from '../datasource/data-source.js';
import { CannotAcquireLockError } from '../errors/data-access-errors.js';
import type { Dialect } from '../sql/tokens.js';
import { MigrationError } from './migration-error.js';
import { chooseVariants, compareVersions, findMigrations } from './migration-files.js';
import { MigrationHistory, pendingMigrations, repairAdvice } from './migration-history.js';
import { type Migration, type MigrationSteps, readMigration, stepsOf } from './migration-script.js';

/** How {@link migrate} waits and reports. */
export interface MigrationOptions {
  /** How long to wait while another process migrates: milliseconds, or text such as `5m`. The default is 10 minutes. */
  readonly lockTimeout?: number | string | Duration | undefined;
  /** Is told of each migration that is applied. */
  readonly logger?: Logger | undefined;
}

const POLL_MILLIS = 50;

/**
 * Applies the `V1__name.sql` files of a folder that the database has not had, in order of version. Any number of
 * processes may call it at once. Resolves to the files that this call applied.
 */
export async function migrate(
  dataSource: DataSource,
  locations: string | URL | readonly (string | URL)[],
  options: MigrationOptions = {},
): Promise<string[]> {
  const { dialect } = dataSource;
  const migrations = chooseVariants(findMigrations([locations].flat()), dialect).map(readMigration);
  const connection = await dataSource.getConnection();
  try {
    return await new Migrator(connection, dialect, migrations, options).run();
  } finally {
    // Ending the session frees its lock, and keeps whatever a script has set from the pool's next borrower.
    connection.release({ discard: dialect !== 'sqlite' });
  }
}

class Migrator {
  readonly #lockTimeout: Duration;
  readonly #logger: Logger | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly dialect: Dialect,
    private readonly migrations: readonly Migration[],
    { lockTimeout = '10m', logger }: MigrationOptions,
  ) {
    this.#lockTimeout = Duration.of(lockTimeout);
    this.#logger = logger;
  }

  async run(): Promise<string[]> {
    const schema = await this.#schema();
    await this.#lock(schema);
    const history = new MigrationHistory(this.connection, this.dialect, schema);
    await this.#whenUnlocked(() => history.create());
    // Every script is parsed before the first one runs.
    const plan = (await this.#pending(history)).map(
      (migration) => [migration, stepsOf(migration, this.dialect)] as const,
    );
    const applied: string[] = [];
    for (const [migration, steps] of plan) {
      if (!(await this.#claim(history, migration, steps))) continue;
      await this.#apply(history, migration, steps);
      this.#logger?.info(`Applied the migration ${migration.name}.`);
      applied.push(migration.script);
    }
    return applied;
  }

  async #schema(): Promise<string> {
    if (this.dialect === 'sqlite') return 'main';
    const { rows } = await this.connection.query(
      `select ${this.dialect === 'postgres' ? 'current_schema()' : 'database()'} as name`,
    );
    if (rows[0]!.name !== null) return rows[0]!.name as string;
    throw new MigrationError(
      'MIGRATION_NO_SCHEMA',
      'The database URL selects no database or schema that exists, so there is nowhere to migrate.',
    );
  }

  /** It polls, because PostgreSQL's `create index concurrently` waits for every statement, a waiting one included. */
  async #lock(schema: string): Promise<void> {
    if (this.dialect === 'sqlite') return;
    const digest = createHash('sha256').update(`vernal migrations of ${schema}`).digest();
    const [sql, key] =
      this.dialect === 'postgres'
        ? ['select pg_try_advisory_lock($1) as granted', digest.readBigInt64BE()]
        : ['select get_lock(?, 0) as granted', digest.toString('base64')];
    if (!(await this.#waitUntil(async () => Boolean((await this.connection.query(sql, [key])).rows[0]!.granted))))
      throw this.#lockedOut();
  }

  async #pending(history: MigrationHistory): Promise<Migration[]> {
    let entries = await history.read();
    // On SQLite, a script that runs outside a transaction holds no lock but its own row.
    if (this.dialect === 'sqlite') {
      const running = (): boolean => entries.some(({ state }) => state === 'running');
      if (running()) await this.#waitUntil(async () => ((entries = await history.read()), !running()));
    }
    const pending = pendingMigrations(entries, this.migrations);
    const last = entries.at(-1);
    if (last && compareVersions(last.version, this.migrations.at(-1)?.version ?? '0') > 0) {
      this.#logger?.warn(
        `The database has had ${last.script}, which is newer than every migration of this application.`,
      );
    }
    return pending;
  }

  /** Begins the migration's transaction and records it there. On SQLite another process may have been quicker. */
  async #claim(history: MigrationHistory, migration: Migration, { transactional }: MigrationSteps): Promise<boolean> {
    await this.#whenUnlocked(() => this.connection.begin('DEFAULT', false));
    if (await history.has(migration)) {
      await this.connection.rollback();
      await this.#pending(history);
      return false;
    }
    await history.add(migration, 'running');
    if (!transactional) await this.connection.commit();
    return true;
  }

  async #apply(
    history: MigrationHistory,
    migration: Migration,
    { statements, transactional }: MigrationSteps,
  ): Promise<void> {
    const { connection } = this;
    let place = migration.name;
    try {
      for (const { sql, line } of statements) {
        place = `${migration.name}:${line}`;
        await connection.query(sql);
      }
      place = migration.name;
      await history.mark(migration, 'applied');
      if (connection.inTransaction && !(await connection.commit())) throw new Error('The database rolled it back.');
    } catch (cause) {
      // If these fail too, the row stays `running`, which stops the next start just the same.
      await connection.rollback().catch(() => {});
      // Its row tells what was undone: a MySQL procedure or prepared statement may have committed unannounced.
      const undone = !(await history.has(migration).catch(() => !transactional));
      if (!undone) await history.mark(migration, 'failed').catch(() => {});
      const outcome = undone
        ? 'None of it was applied. Correct the file and start again.'
        : `It ran outside a transaction, so the statements before that one stay applied. ${repairAdvice(migration.version)}`;
      throw new MigrationError('MIGRATION_FAILED', `The migration ${place} failed: ${messageOf(cause)}\n\n${outcome}`, {
        cause,
      });
    } finally {
      // SQLite's writer goes back to the pool, and may be the only connection to a database in memory.
      if (this.dialect === 'sqlite' && !transactional) await connection.query('pragma foreign_keys = on');
    }
  }

  /** SQLite's write lock is waited for as long as the servers' lock is, which may be longer than `connectionTimeout`. */
  async #whenUnlocked(action: () => Promise<unknown>): Promise<void> {
    const attempt = (): Promise<boolean> =>
      action().then(
        () => true,
        (error: unknown) => (error instanceof CannotAcquireLockError ? false : Promise.reject(error)),
      );
    if (!(await this.#waitUntil(attempt))) throw this.#lockedOut();
  }

  async #waitUntil(done: () => Promise<boolean>): Promise<boolean> {
    const deadline = performance.now() + this.#lockTimeout.toMillis();
    for (let first = true; !(await done()); first = false) {
      if (performance.now() >= deadline) return false;
      if (first) this.#logger?.info('Waiting for another process to finish its migrations.');
      await sleep(POLL_MILLIS);
    }
    return true;
  }

  #lockedOut(): MigrationError {
    return new MigrationError(
      'MIGRATION_LOCK_TIMEOUT',
      `Another process has been migrating this database for more than ${this.#lockTimeout}.\n\nLet it finish, or raise the lock timeout.`,
    );
  }
}
