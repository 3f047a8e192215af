import { ConfigurationProperties } from '@vernal/boot';
import { Duration } from '@vernal/core';

/** The application's database. */
@ConfigurationProperties('vernal.datasource')
export class DataSourceProperties {
  /** `postgres://…`, `mysql://…` or `sqlite:app.db`, with or without `jdbc:`. If not set, it is SQLite in memory. */
  url?: string;
  /** Replaces the user in the URL. */
  username?: string;
  /** Replaces the password in the URL. It needs no percent-encoding. */
  password?: string;
  /** The most connections to open. */
  maximumPoolSize = 10;
  /** How long to wait for a connection, or for SQLite's lock. */
  connectionTimeout: Duration = Duration.of('10s');
  /** How long an unused connection stays open; 0 is for good. */
  idleTimeout: Duration = Duration.of('5m');
}
