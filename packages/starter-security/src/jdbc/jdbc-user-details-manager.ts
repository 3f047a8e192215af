import { VernalError } from '@vernal/core';
import {
  type DataSource,
  DataSourceTransactionManager,
  DuplicateKeyError,
  IncorrectResultSizeDataAccessError,
  JdbcTemplate,
  type Row,
  TransactionTemplate,
} from '@vernal/jdbc';
import { type UserDetails, type UserDetailsService, UserManagementError } from '@vernal/security';
import { authoritiesOf } from '@vernal/security/internal';

/** SQL for tables of your own. */
export interface JdbcUserQueries {
  /** Takes the username, and gives `username`, `password`, and perhaps `enabled` and `locked`. Other columns go on the principal. */
  readonly usersByUsernameQuery?: string;
  /** Takes the username, and gives a column `authority`. */
  readonly authoritiesByUsernameQuery?: string;
  /** Takes the new hash, the username and the old hash. With a users query of your own, hashes are upgraded only if it is given. */
  readonly updatePasswordSql?: string;
}

const DEFAULTS = {
  usersByUsernameQuery: 'select username, password, enabled from users where username = ?',
  authoritiesByUsernameQuery: 'select authority from authorities where username = ?',
  updatePasswordSql: 'update users set password = ? where username = ? and password = ?',
};

/** Keeps accounts in Spring's tables, `users (username, password, enabled)` and `authorities (username, authority)`. */
export class JdbcUserDetailsManager implements UserDetailsService {
  /** Absent where it is not known how to store a hash. */
  readonly updatePassword?: (user: UserDetails, encodedPassword: string) => Promise<unknown>;
  readonly #jdbc: JdbcTemplate;
  readonly #transaction: TransactionTemplate;
  readonly #queries: JdbcUserQueries;

  constructor(dataSource: DataSource, queries: JdbcUserQueries = {}) {
    this.#jdbc = new JdbcTemplate(dataSource);
    this.#transaction = new TransactionTemplate(new DataSourceTransactionManager(dataSource));
    this.#queries = queries;
    const sql = queries.updatePasswordSql ?? (queries.usersByUsernameQuery ? undefined : DEFAULTS.updatePasswordSql);
    // Matching the old hash keeps an upgrade from undoing a change of password that came meanwhile.
    if (sql) this.updatePassword = (user, hash) => this.#jdbc.update(sql, [hash, user.username, user.password]);
  }

  async loadUserByUsername(username: string): Promise<UserDetails | undefined> {
    const { usersByUsernameQuery, authoritiesByUsernameQuery } = { ...DEFAULTS, ...this.#queries };
    const rows = await this.#jdbc.query(usersByUsernameQuery, [username]);
    if (rows.length > 1) throw new IncorrectResultSizeDataAccessError(1, rows.length);
    const [row] = rows;
    const name = row ? textOf(row, 'username') : username;
    // Asked for an unknown user too, so that the time taken does not tell who exists.
    const granted = await this.#jdbc.query(authoritiesByUsernameQuery, [name]);
    if (!row) return undefined;
    return {
      ...row,
      username: name,
      password: row.password === null ? '' : textOf(row, 'password'),
      enabled: flagOf(row, 'enabled') ?? true,
      locked: flagOf(row, 'locked') ?? false,
      authorities: granted.map((each) => textOf(each, 'authority')),
    };
  }

  /** Whether there is an account of this name. */
  async userExists(username: string): Promise<boolean> {
    return (await this.loadUserByUsername(username)) !== undefined;
  }

  /** Adds an account to the default tables. Its password must be encoded already. */
  createUser(user: UserDetails): Promise<void> {
    return this.#write(user, async () => {
      await this.#jdbc
        .update('insert into users (username, password, enabled) values (?, ?, ?)', [
          user.username,
          user.password,
          user.enabled ?? true,
        ])
        .catch((error: unknown) => {
          throw error instanceof DuplicateKeyError ? UserManagementError.exists(user.username) : error;
        });
      await this.#grant(user);
    });
  }

  /** Replaces the account of the same name in the default tables. */
  updateUser(user: UserDetails): Promise<void> {
    return this.#write(user, async () => {
      const values = [user.password, user.enabled ?? true, user.username];
      const changed = await this.#jdbc.update('update users set password = ?, enabled = ? where username = ?', values);
      if (changed === 0) throw UserManagementError.missing(user.username);
      await this.#revoke(user.username);
      await this.#grant(user);
    });
  }

  /** Removes the account from the default tables, if there is one. */
  deleteUser(username: string): Promise<void> {
    return this.#write({}, async () => {
      await this.#revoke(username);
      await this.#jdbc.update('delete from users where username = ?', [username]);
    });
  }

  async #write({ locked }: Partial<UserDetails>, work: () => Promise<void>): Promise<void> {
    if (this.#queries.usersByUsernameQuery ?? this.#queries.authoritiesByUsernameQuery) {
      throw misconfigured('This JdbcUserDetailsManager reads tables of your own, so it cannot know how to write them.');
    }
    if (locked) throw misconfigured('The default users table has no column for `locked`. Use `enabled: false`.');
    await this.#transaction.execute(work);
  }

  #grant(user: UserDetails): Promise<unknown> {
    const rows = authoritiesOf(user).map((authority) => [user.username, authority]);
    return this.#jdbc.batchUpdate('insert into authorities (username, authority) values (?, ?)', rows);
  }

  #revoke(username: string): Promise<unknown> {
    return this.#jdbc.update('delete from authorities where username = ?', [username]);
  }
}

function misconfigured(message: string): VernalError {
  return new VernalError('SECURITY_MISCONFIGURED', message);
}

function textOf(row: Row, column: string): string {
  const value = row[column];
  if (typeof value === 'string') return value;
  throw misconfigured(
    `A query for users must give a text column '${column}', but gives ${Object.keys(row).join(', ')}.`,
  );
}

/** Strict, since the text `false` or `N` is truthy and would enable an account. */
function flagOf(row: Row, column: string): boolean | undefined {
  const value = row[column];
  if (value === undefined || typeof value === 'boolean') return value;
  if (value === 0 || value === 1 || value === null) return value === 1;
  throw misconfigured(`The column '${column}' of a user must be a boolean, 0 or 1.`);
}
