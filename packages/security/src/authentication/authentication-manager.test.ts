import { inspect } from 'node:util';
import { afterEach, describe, expect, it, jest } from '@jest/globals';
import { runInThread } from '@vernal/core';
import {
  type AuditEvent,
  type Authentication,
  type AuthenticationManager,
  BCryptPasswordEncoder,
  DaoAuthenticationProvider,
  DelegatingPasswordEncoder,
  InMemoryUserDetailsManager,
  LoginThrottle,
  ProviderManager,
  RoleHierarchy,
  SecurityContextHolder,
  type UserDetails,
  UsernamePasswordAuthenticationToken,
} from '../index.js';
import { STORED_HASHES } from '../passwords/hashes.fixture.js';

const plain = new DelegatingPasswordEncoder('noop');
const ada: UserDetails = { username: 'ada', password: '{noop}secret', roles: ['ADMIN'], authorities: ['read'] };

const login = (manager: AuthenticationManager, name: string, password: string) =>
  manager.authenticate(new UsernamePasswordAuthenticationToken(name, password));
const outcome = (manager: AuthenticationManager, name: string, password: string) =>
  login(manager, name, password).then(
    () => 'OK',
    (error: { code: string }) => error.code,
  );
const providerOf = (...users: UserDetails[]) =>
  new DaoAuthenticationProvider(new InMemoryUserDetailsManager(...users), plain);

afterEach(() => void jest.restoreAllMocks());

describe('password encoders', () => {
  const encoder = new DelegatingPasswordEncoder();

  it('writes salted Argon2id', async () => {
    const hash = await encoder.encode('pässword');
    expect(hash).toMatch(/^\{argon2\}\$argon2id\$v=19\$m=19456,t=2,p=1\$/);
    expect(await encoder.encode('pässword')).not.toBe(hash);
    expect(await encoder.matches('pässword', hash)).toBe(true);
    expect(encoder.upgradeEncoding(hash)).toBe(false);
  });

  it.each(Object.entries(STORED_HASHES))('reads the stored form %s', async (name, hash) => {
    expect(await encoder.matches('password', hash)).toBe(true);
    expect(await encoder.matches('Password', hash)).toBe(false);
    expect(encoder.upgradeEncoding(hash)).toBe(name !== 'argon2');
  });

  it.each(['hunter2', '{md5}hunter2', '{bcrypt}hunter2', '{argon2}hunter2'])(
    'refuses %s without quoting it',
    async (stored) => {
      const error = await encoder.matches('hunter2', stored).catch((thrown: unknown) => thrown);
      expect(error).toMatchObject({ code: 'PASSWORD_HASH_MALFORMED', message: expect.not.stringContaining('hunter2') });
    },
  );

  it('never lets bcrypt cut a password short', async () => {
    const bcrypt = new BCryptPasswordEncoder(4);
    await expect(bcrypt.encode('é'.repeat(37))).rejects.toMatchObject({ code: 'PASSWORD_TOO_LONG' });
    expect(await bcrypt.matches('x'.repeat(73), await bcrypt.encode('x'.repeat(72)))).toBe(false);
  });
});

describe('logging in', () => {
  it('gives the authorities, and a principal of the same class without its hash', async () => {
    class Member implements UserDetails {
      id = 7;
      username = 'ada';
      hash = '{noop}secret';
      account = { hash: this.hash, history: [this.hash], since: new Date(0) };
      roles = ['ADMIN', 'ROLE_USER'];
      get password() {
        return this.hash;
      }
    }
    const authentication = await login(new ProviderManager([providerOf(new Member())]), 'ADA', 'secret');
    expect(authentication).toMatchObject({
      name: 'ada',
      authorities: ['ROLE_ADMIN', 'ROLE_USER'],
      principal: { id: 7, account: { history: [''], since: new Date(0) } },
    });
    expect(authentication.principal).toBeInstanceOf(Member);
    expect(inspect(authentication)).not.toContain('secret');
  });

  it('does the same work, and gives the same error, for an unknown user and a wrong password', async () => {
    const matches = jest.spyOn(plain, 'matches');
    const manager = new ProviderManager([providerOf(ada)]);
    const wrong = await login(manager, 'ada', 'guess').catch(String);
    expect(await login(manager, 'nobody', 'guess').catch(String)).toBe(wrong);
    expect(matches.mock.calls).toEqual([
      ['guess', ada.password],
      ['guess', ada.password],
    ]);
    expect(await outcome(manager, 'nobody', 'secret')).toBe('BAD_CREDENTIALS');
  });

  it('tells of a disabled or locked account only with the right password, and asks no further provider', async () => {
    const manager = new ProviderManager([
      providerOf({ ...ada, enabled: false }, { ...ada, username: 'bob', locked: true }),
      providerOf(ada, { ...ada, username: 'cy' }),
    ]);
    expect(await outcome(manager, 'ada', 'secret')).toBe('ACCOUNT_DISABLED');
    expect(await outcome(manager, 'bob', 'secret')).toBe('ACCOUNT_LOCKED');
    expect(await outcome(manager, 'bob', 'guess')).toBe('BAD_CREDENTIALS');
    expect(await outcome(manager, 'cy', 'secret')).toBe('OK');
  });

  it("upgrades Spring's bcrypt hash at a login, and not at a failed one", async () => {
    const users = new InMemoryUserDetailsManager({ username: 'ada', password: STORED_HASHES.springBcrypt });
    const manager = new ProviderManager([new DaoAuthenticationProvider(users)]);
    await outcome(manager, 'ada', 'guess');
    expect(users.loadUserByUsername('ada')?.password).toBe(STORED_HASHES.springBcrypt);
    await login(manager, 'ada', 'password');
    expect(users.loadUserByUsername('ada')?.password).toMatch(/^\{argon2\}/);
    expect(await outcome(manager, 'ada', 'password')).toBe('OK');
  });

  it('publishes who, what and when, and no secret', async () => {
    const events: AuditEvent[] = [];
    const publishEvent = async (event: unknown) => void events.push(event as AuditEvent);
    const manager = new ProviderManager([providerOf(ada)], { events: { publishEvent } });
    await outcome(manager, 'ada', 'secret');
    await outcome(manager, 'eve\nINFO ok', 'secret');
    expect(events).toMatchObject([
      { type: 'AUTHENTICATION_SUCCESS', principal: 'ada', timestamp: expect.any(Date) },
      { type: 'AUTHENTICATION_FAILURE', principal: 'eve\uFFFDINFO ok', reason: 'BAD_CREDENTIALS' },
    ]);
    expect(inspect([events, new UsernamePasswordAuthenticationToken('ada', 'secret')])).not.toContain('secret');
  });

  it('says so when no provider knows the kind of request', async () => {
    await expect(new ProviderManager([providerOf(ada)]).authenticate({ name: 'ada' })).rejects.toMatchObject({
      code: 'AUTHENTICATION_PROVIDER_NOT_FOUND',
    });
  });
});

describe('the login throttle', () => {
  const throttled = (options = {}) =>
    new ProviderManager([providerOf(ada)], {
      throttle: new LoginThrottle({ freeAttempts: 2, initialDelay: '1m', ...options }),
    });

  it.each(['ada', 'nobody'])('makes %s wait twice as long after each further failure', async (name) => {
    const now = jest.spyOn(Date, 'now').mockReturnValue(0);
    const manager = throttled();
    await outcome(manager, name, 'a');
    await outcome(manager, `${name.toUpperCase()} `, 'b');
    await expect(login(manager, name, 'secret')).rejects.toMatchObject({ retryAfterSeconds: 60 });
    now.mockReturnValue(60_000);
    expect(await outcome(manager, name, 'c')).toBe('BAD_CREDENTIALS');
    await expect(login(manager, name, 'secret')).rejects.toMatchObject({ retryAfterSeconds: 120 });
  });

  it('starts afresh after a login', async () => {
    const manager = throttled();
    for (let round = 0; round < 3; round++) {
      expect(await outcome(manager, 'ada', 'guess')).toBe('BAD_CREDENTIALS');
      expect(await outcome(manager, 'ada', 'secret')).toBe('OK');
    }
  });

  it('hides the right guess among many sent at once, and passes many right ones', async () => {
    const manager = throttled();
    const all = (passwords: string[]) => Promise.all(passwords.map((password) => outcome(manager, 'ada', password)));
    expect(new Set(await all(Array<string>(50).fill('secret')))).toEqual(new Set(['OK']));
    expect((await all(['a', 'b', 'c', 'secret', 'd'])).slice(2)).toEqual(Array(3).fill('LOGIN_THROTTLED'));
  });

  it('keeps no more counts than its limit', async () => {
    const manager = throttled({ maxEntries: 10 });
    for (const name of ['ada', 'ada', 'a', 'b', 'c', 'd', 'e']) await outcome(manager, name, 'guess');
    expect(await outcome(manager, 'ada', 'secret')).toBe('OK');
  });

  it('lets nobody in while its store is down', async () => {
    const down = () => Promise.reject(new Error('down'));
    const manager = throttled({ store: { get: down, addFailure: down, delete: down } });
    expect(await outcome(manager, 'ada', 'secret')).toBe('AUTHENTICATION_UNAVAILABLE');
  });
});

describe('the security context', () => {
  it('reaches child tasks and threads, and not the caller', async () => {
    const user: Authentication = { name: 'ada', principal: ada, authorities: [] };
    const seen = SecurityContextHolder.runAs(user, () =>
      runInThread(() => Promise.resolve().then(SecurityContextHolder.getAuthentication)),
    );
    expect(SecurityContextHolder.getAuthentication()).toBeUndefined();
    expect(await seen).toBe(user);
  });
});

describe('a role hierarchy', () => {
  it('reaches down through every level, and never up', () => {
    const hierarchy = new RoleHierarchy({ ADMIN: ['STAFF'], ROLE_STAFF: ['USER'] });
    expect(hierarchy.grants(['ROLE_ADMIN'], 'ROLE_USER')).toBe(true);
    expect(hierarchy.grants(['ROLE_STAFF'], 'ROLE_ADMIN')).toBe(false);
  });

  it('refuses a cycle', () => {
    expect(() => new RoleHierarchy({ A: ['B'], B: ['A'] })).toThrow('ROLE_A includes itself');
  });
});
