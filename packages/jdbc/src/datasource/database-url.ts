import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InvalidDataAccessApiUsageError } from '../errors/data-access-errors.js';

/** A SQLite database: a file, or memory when there is none. */
export interface SqliteAddress {
  readonly dialect: 'sqlite';
  readonly file: string | undefined;
  readonly display: string;
}

/** A database on a server. `url` holds the password, so only `display` may be shown. */
export interface ServerAddress {
  readonly dialect: 'postgres' | 'mysql';
  readonly url: URL;
  readonly display: string;
}

export type DatabaseAddress = SqliteAddress | ServerAddress;

const SERVERS = new Map<string, ServerAddress['dialect']>([
  ['postgres', 'postgres'],
  ['postgresql', 'postgres'],
  ['mysql', 'mysql'],
  ['mariadb', 'mysql'],
]);

const FORMS =
  'Write postgres://user:password@host/name, mysql://user:password@host/name, sqlite:app.db or sqlite::memory:.';

/** Reads a URL, with or without `jdbc:`. No error repeats the text, which may hold a password. */
export function parseDatabaseUrl(
  text: string,
  credentials: { readonly username?: string | undefined; readonly password?: string | undefined } = {},
): DatabaseAddress {
  const [, name = '', rest = ''] = /^(?:jdbc:)?([a-z][a-z0-9]*):(.*)$/is.exec(text.trim()) ?? [];
  const scheme = name.toLowerCase();
  if (scheme === 'sqlite') return sqliteAddress(rest);
  const dialect = SERVERS.get(scheme);
  if (!dialect) throw invalidUrl(`The database URL is not for PostgreSQL, MySQL, MariaDB or SQLite. ${FORMS}`);

  // `jdbc:postgresql:name` means that database on this machine.
  const full = `${dialect}:${/^\w+($|\?)/.test(rest) ? `//localhost/${rest}` : rest}`;
  const url = URL.canParse(full) ? new URL(full) : undefined;
  // An unescaped `/`, `?` or `#` in a password moves the rest of it into parts that get shown.
  const misread = !url || !full.startsWith(`${dialect}://`) || url.hash || /@|;/.test(url.pathname + url.host);
  if (misread || [...url.searchParams.keys()].some((key) => key.includes('@')) || !decodes(url)) {
    throw invalidUrl(`The database URL is malformed. ${FORMS} Percent-encode any / ? # @ or % in a password.`);
  }
  for (const [key, part, given] of [
    ['user', 'username', credentials.username],
    ['password', 'password', credentials.password],
  ] as const) {
    const value = given ?? url.searchParams.get(key);
    if (value === null) continue;
    // A URL with no host, as for a Unix socket, cannot hold credentials before it.
    if (url.host === '') url.searchParams.set(key, value);
    else {
      url[part] = encodeURIComponent(value);
      url.searchParams.delete(key);
    }
  }
  return { dialect, url, display: `${dialect}://${url.username && `${url.username}@`}${url.host}${url.pathname}` };
}

function sqliteAddress(rest: string): SqliteAddress {
  if (rest.includes('?')) throw invalidUrl('A SQLite URL takes no options after the name of its file.');
  const path = rest.startsWith('file://') ? fileURLToPath(rest) : rest.replace(/^(file:|\/\/)/, '');
  if (path === '') throw invalidUrl(`The SQLite URL names no file. ${FORMS}`);
  if (path === ':memory:') return { dialect: 'sqlite', file: undefined, display: 'sqlite::memory:' };
  return { dialect: 'sqlite', file: resolve(path), display: `sqlite:${path}` };
}

function decodes({ username, password, pathname }: URL): boolean {
  try {
    decodeURIComponent(`${username}:${password}${pathname}`);
    return true;
  } catch {
    return false;
  }
}

export function invalidUrl(message: string): InvalidDataAccessApiUsageError {
  return new InvalidDataAccessApiUsageError(message, { code: 'DATABASE_URL_INVALID' });
}
