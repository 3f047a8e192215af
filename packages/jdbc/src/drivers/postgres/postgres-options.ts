import type pg from 'pg';
import { invalidUrl } from '../../datasource/database-url.js';

/** The options that `pg` reads from a URL, and two that are read here. */
const OPTIONS = [
  ...['host', 'port', 'user', 'password', 'options', 'application_name', 'currentSchema'],
  ...['ssl', 'sslmode', 'sslcert', 'sslkey', 'sslrootcert', 'sslnegotiation', 'uselibpqcompat', 'channel_binding'],
  ...['statement_timeout', 'lock_timeout', 'idle_in_transaction_session_timeout'],
];

/** Reads a PostgreSQL URL. An option that `pg` would pass over is refused, since it may be one that asks for TLS. */
export function postgresOptions(given: URL): pg.ClientConfig {
  const url = new URL(given);
  url.search = '';
  for (const [name, value] of given.searchParams) {
    const key = name === 'ApplicationName' ? 'application_name' : name;
    if (!OPTIONS.includes(key)) {
      throw invalidUrl(
        `The PostgreSQL URL has the option '${key}', which is not supported. The options are ${OPTIONS.join(', ')}.`,
      );
    }
    url.searchParams.append(key, key === 'ssl' && value === 'false' ? '0' : value);
  }
  return {
    connectionString: url.href,
    enableChannelBinding: /^(prefer|require)$/.test(url.searchParams.get('channel_binding') ?? ''),
  };
}
