import { type DisposableBean, Duration, type InitializingBean } from '@vernal/core';
import { InvalidDataAccessApiUsageError } from '../errors/data-access-errors.js';
import type { Dialect } from '../sql/tokens.js';
import { createPools, type Pools } from './create-pools.js';
import type { Connection, ConnectionRequest, DataSource, PoolStatistics } from './data-source.js';
import { type DatabaseAddress, invalidUrl, parseDatabaseUrl } from './database-url.js';
import { closedError } from './pool.js';

/** How a data source signs in and pools. A duration is milliseconds, or text such as `5s`. */
export interface DataSourceOptions {
  /** Replaces the user in the URL. */
  readonly username?: string | undefined;
  /** Replaces the password in the URL. It needs no percent-encoding. */
  readonly password?: string | undefined;
  /** The most connections to open. The default is 10. */
  readonly maximumPoolSize?: number | undefined;
  /** How long to wait for a connection, or for SQLite's lock. The default is 10 seconds. */
  readonly connectionTimeout?: number | string | Duration | undefined;
  /** How long an unused connection stays open; 0 is for good. The default is 5 minutes. */
  readonly idleTimeout?: number | string | Duration | undefined;
}

const LONGEST_TIMER = 2 ** 31 - 1;

/** A pool of connections to `postgres://…`, `mysql://…`, `sqlite:app.db` or `sqlite::memory:`. It connects on first use. */
export function createDataSource(url: string, options?: DataSourceOptions): DataSource {
  const dataSource = new PooledDataSource(url, options);
  dataSource.afterPropertiesSet();
  return dataSource;
}

/** What {@link createDataSource} makes. Its settings are also properties, for a bean file to set. */
export class PooledDataSource implements DataSource, InitializingBean, DisposableBean {
  // All `#private`, so that logging the object shows no password.
  #settings: DataSourceOptions & { readonly url?: string | undefined };
  #address: DatabaseAddress | undefined;
  #pools: Pools | undefined;
  #closed = false;

  constructor(url?: string, options: DataSourceOptions = {}) {
    const { username, password, maximumPoolSize, connectionTimeout, idleTimeout, ...unknown } = options;
    const [stray] = Object.keys(unknown);
    if (stray !== undefined) {
      throw new InvalidDataAccessApiUsageError(
        `A data source has no option '${stray}'. It has username, password, maximumPoolSize, connectionTimeout and idleTimeout.`,
      );
    }
    this.#settings = { url, username, password, maximumPoolSize, connectionTimeout, idleTimeout };
  }

  get dialect(): Dialect {
    return this.#resolve().dialect;
  }

  get url(): string {
    return this.#resolve().display;
  }

  set url(url: string) {
    this.#change({ url });
  }

  set username(username: string) {
    this.#change({ username });
  }

  set password(password: string) {
    this.#change({ password });
  }

  set maximumPoolSize(maximumPoolSize: number) {
    this.#change({ maximumPoolSize });
  }

  get connectionTimeout(): Duration {
    return Duration.of(this.#settings.connectionTimeout ?? 10_000);
  }

  set connectionTimeout(connectionTimeout: Duration) {
    this.#change({ connectionTimeout });
  }

  set idleTimeout(idleTimeout: Duration) {
    this.#change({ idleTimeout });
  }

  get statistics(): PoolStatistics {
    const { main, readers } = this.#open();
    const first = main.statistics;
    if (!readers) return first;
    const { active, idle, pending, max } = readers.statistics;
    return {
      active: first.active + active,
      idle: first.idle + idle,
      pending: first.pending + pending,
      max: first.max + max,
    };
  }

  getConnection(request?: ConnectionRequest): Promise<Connection> {
    if (this.#closed) return Promise.reject(closedError());
    const { main, readers } = this.#open();
    return (readers && request?.readOnly ? readers : main).acquire(request?.holding);
  }

  async close(): Promise<void> {
    this.#closed = true;
    // The writer goes last, so that no reader keeps it from folding the log into the file.
    await this.#pools?.readers?.close();
    await this.#pools?.main.close();
  }

  /** Checks the settings. */
  afterPropertiesSet(): void {
    this.#open();
  }

  /** Closes it with its context. */
  destroy(): Promise<void> {
    return this.close();
  }

  #change(settings: DataSourceOptions & { url?: string }): void {
    if (this.#pools)
      throw new InvalidDataAccessApiUsageError('The settings of a data source cannot change once it is in use.');
    this.#settings = { ...this.#settings, ...settings };
    this.#address = undefined;
  }

  #resolve(): DatabaseAddress {
    if (this.#address) return this.#address;
    if (typeof this.#settings.url !== 'string') throw invalidUrl('The data source has no URL.');
    return (this.#address = parseDatabaseUrl(this.#settings.url, this.#settings));
  }

  #open(): Pools {
    if (this.#pools) return this.#pools;
    const { maximumPoolSize: max = 10, idleTimeout = 300_000 } = this.#settings;
    if (!Number.isInteger(max) || max < 1) {
      throw new InvalidDataAccessApiUsageError(`maximumPoolSize must be a whole number from 1 up, not ${max}.`);
    }
    const limits = {
      max,
      connectionTimeout: millis('connectionTimeout', this.connectionTimeout, 1),
      idleTimeout: millis('idleTimeout', idleTimeout, 0),
    };
    return (this.#pools = createPools(this.#resolve(), limits));
  }
}

function millis(name: string, value: number | string | Duration, least: number): number {
  const amount = Duration.of(value).toMillis();
  if (amount >= least && amount <= LONGEST_TIMER) return amount;
  throw new InvalidDataAccessApiUsageError(`${name} must be from ${least} ms to 24 days, not ${String(value)}.`);
}
