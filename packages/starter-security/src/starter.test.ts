import { generateKeyPairSync } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, describe, expect, it } from '@jest/globals';
import { startApplication } from '@vernal/boot/internal';
import { Bean, type Class, Configuration, Service } from '@vernal/core';
import { createDataSource, JdbcTemplate } from '@vernal/jdbc';
import {
  AuthenticationManager,
  BCryptPasswordEncoder,
  createJwtEncoder,
  DaoAuthenticationProvider,
  InMemoryUserDetailsManager,
  JwtDecoder,
  JwtEncoder,
  type LoginAttemptStore,
  type PasswordEncoder,
  Secured,
  type UserDetailsService,
  UsernamePasswordAuthenticationToken,
} from '@vernal/security';
import { WebAutoConfiguration } from '@vernal/starter-web';
import { GetMapping, RestController, WebServer } from '@vernal/web';
import { ActuatorAutoConfiguration } from '../../starter-actuator/src/auto-configuration.js';
import { createTestDatabase, testDialects } from '../../../tools/testing/databases.js';
import { SecurityAutoConfiguration, WebSecurityAutoConfiguration } from './index.js';
import { JdbcUserDetailsManager } from './jdbc/index.js';

const secret = 'a secret of at least thirty-two bytes';
const cleanUps: (() => unknown)[] = [];

afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

@RestController()
class Home {
  @GetMapping('/') home() {
    return 'home';
  }
}

async function start(classes: Class[], properties: Record<string, string | number> = {}) {
  const log: string[] = [];
  const context = await startApplication([SecurityAutoConfiguration, WebSecurityAutoConfiguration, ...classes], {
    properties: { 'server.port': 0, 'server.address': '127.0.0.1', ...properties },
    logWriter: (...entry) => void log.push(JSON.stringify(entry)),
  });
  cleanUps.push(() => context.close());
  const get = (path: string, headers: Record<string, string> = {}) =>
    fetch(context.getBean(WebServer).url + path, { headers, redirect: 'manual' });
  const statusFor = async (authorization: string) => (await get('/', { authorization })).status;
  return {
    context,
    get,
    statusFor,
    generated: [...log.join().matchAll(/security password: ([\w-]+)/g)].map(([, password]) => password),
  };
}

const WEB = [WebAutoConfiguration, Home];
const basic = (pair: string) => `Basic ${btoa(pair)}`;
const token = (name: string, password: string) => new UsernamePasswordAuthenticationToken(name, password);

describe('the security starter', () => {
  it.each([{}, { 'vernal.security.user.password': '' }])(
    'asks for a login on every URL, and logs one generated password (%j)',
    async (properties) => {
      const { get, statusFor, generated } = await start(WEB, properties as Record<string, string>);
      for (const path of ['/', '/missing', '/actuator/health']) expect((await get(path)).status).toBe(401);
      expect((await get('/', { accept: 'text/html' })).headers.get('location')).toBe('/login');
      expect(generated).toHaveLength(1);
      expect(await statusFor(basic(`user:${generated[0]}`))).toBe(200);
      expect(await statusFor(basic('user:'))).toBe(401);
    },
  );

  it("opens the actuator's health endpoint, and no other", async () => {
    const { get } = await start([...WEB, ActuatorAutoConfiguration], {
      'management.endpoints.web.exposure.include': '*',
    });
    expect((await get('/actuator/health/liveness')).status).toBe(200);
    expect((await get('/actuator/env')).status).toBe(401);
  });

  it('keeps its redirects and its form inside the context path', async () => {
    const { get } = await start(WEB, { 'server.servlet.context-path': '/shop' });
    expect((await get('/', { accept: 'text/html' })).headers.get('location')).toBe('/shop/login');
    expect(await (await get('/login')).text()).toContain('action="/shop/login"');
  });

  it("takes the default user from properties, with the application's encoder", async () => {
    @Configuration()
    class Encoding {
      @Bean() passwordEncoder(): PasswordEncoder {
        return new BCryptPasswordEncoder(4);
      }
    }
    const { statusFor, generated } = await start([...WEB, Encoding], {
      'vernal.security.user.name': 'ada',
      'vernal.security.user.password': 'secret',
      'vernal.security.login-throttle.free-attempts': 1,
      'vernal.security.login-throttle.initial-delay': '5m',
    });
    expect(generated).toEqual([]);
    expect(await statusFor(basic('ada:secret'))).toBe(200);
    expect(await statusFor(basic('ada:guess'))).toBe(401);
    expect(await statusFor(basic('ada:secret'))).toBe(429);
  });

  it("uses the application's users and its store of failures", async () => {
    const counted: string[] = [];
    @Configuration()
    class Accounts {
      @Bean() users(): UserDetailsService {
        return new InMemoryUserDetailsManager({ username: 'ada', password: '{noop}secret' });
      }
      @Bean() store(): LoginAttemptStore {
        return {
          get: async () => undefined,
          addFailure: async (key) => void counted.push(key),
          delete: async () => {},
        };
      }
    }
    const { statusFor, generated } = await start([...WEB, Accounts]);
    expect([await statusFor(basic('ada:secret')), await statusFor(basic('ada:guess')), generated]).toEqual([
      200,
      401,
      [],
    ]);
    expect(counted).toHaveLength(2);
  });

  it('guards methods, and checks passwords, with no web server', async () => {
    @Service()
    class Vault implements UserDetailsService {
      constructor(readonly manager: AuthenticationManager) {}
      loadUserByUsername(username: string) {
        return { username, password: '{noop}secret' };
      }
      @Secured('ROLE_ADMIN') open() {}
    }
    const { context } = await start([Vault]);
    expect(() => context.getBean(Vault).open()).toThrow('needs a login');
    expect((await context.getBean(AuthenticationManager).authenticate(token('ada', 'secret'))).name).toBe('ada');
  });

  it('guards a dispatcher that has no port of its own', async () => {
    const { context } = await start(WEB, { 'vernal.main.web-application-type': 'none' });
    expect(context.containsBean('vernal.defaultSecurityFilterChain')).toBe(true);
  });

  it('issues and accepts JWTs from a secret, and then has no default user', async () => {
    const { context, statusFor, generated } = await start(WEB, {
      'vernal.security.jwt.secret': secret,
      'vernal.security.jwt.audience': 'shop',
    });
    expect(await statusFor(`Bearer ${await context.getBean(JwtEncoder).encode({ sub: 'ada' })}`)).toBe(200);
    expect(await statusFor(`Bearer ${await createJwtEncoder({ secret }).encode({ sub: 'ada' })}`)).toBe(401);
    expect(generated).toEqual([]);
  });

  it('reads key files as editors save them', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'keys-'));
    cleanUps.push(() => rmSync(folder, { recursive: true }));
    const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
    writeFileSync(join(folder, 'public.pem'), `\uFEFF${publicKey.export({ type: 'spki', format: 'pem' })}`, 'utf16le');
    writeFileSync(
      join(folder, 'private.pem'),
      String(privateKey.export({ type: 'pkcs8', format: 'pem' })).replaceAll('\n', '\r\n'),
    );
    const issuer = await start([], { 'vernal.security.jwt.private-key-location': join(folder, 'private.pem') });
    const reader = await start([], {
      'vernal.security.oauth2.resourceserver.jwt.public-key-location': join(folder, 'public.pem'),
    });
    const jwt = await issuer.context.getBean(JwtEncoder).encode({ sub: 'ada' });
    for (const { context } of [issuer, reader])
      expect((await context.getBean(JwtDecoder).decode(jwt)).subject).toBe('ada');
  });

  it('stops the start on a weak secret, or an issuer with no key', async () => {
    await expect(start([], { 'vernal.security.jwt.secret': 'short' })).rejects.toThrow('at least 32');
    await expect(
      start([], { 'vernal.security.oauth2.resourceserver.jwt.issuer-uri': 'https://login.example' }),
    ).rejects.toThrow('jwk-set-uri');
  });
});

describe.each(testDialects)('users in %s', (dialect) => {
  it('are created, logged in, upgraded, changed and deleted', async () => {
    const database = await createTestDatabase(dialect);
    const dataSource = createDataSource(database.url);
    cleanUps.push(database.drop, () => dataSource.close());
    const jdbc = new JdbcTemplate(dataSource);
    await jdbc.execute(`
      create table users (username varchar(100) primary key, password varchar(500) not null, enabled boolean not null);
      create table authorities (username varchar(100) not null references users (username), authority varchar(100) not null);`);
    const users = new JdbcUserDetailsManager(dataSource);
    const provider = new DaoAuthenticationProvider(users);
    const ada = { username: 'ada', password: '{noop}secret', roles: ['ADMIN'] };

    await users.createUser(ada);
    await expect(users.createUser(ada)).rejects.toMatchObject({ code: 'USER_EXISTS' });
    expect(await provider.authenticate(token('ada', 'secret'))).toMatchObject({
      name: 'ada',
      authorities: ['ROLE_ADMIN'],
    });
    expect(await jdbc.queryForValue('select password from users')).toMatch(/^\{argon2\}/);
    for (const name of ["ada' or '1'='1", 'ada\0']) {
      await expect(provider.authenticate(token(name, 'secret'))).rejects.toMatchObject({ code: 'BAD_CREDENTIALS' });
    }

    const own = new JdbcUserDetailsManager(dataSource, {
      usersByUsernameQuery: 'select username, password, 1 as locked, 7 as id from users where username = ?',
    });
    expect(await own.loadUserByUsername('ada')).toMatchObject({ locked: true, id: 7 });
    await expect(own.deleteUser('ada')).rejects.toThrow('tables of your own');

    await users.updateUser({ ...ada, roles: [], enabled: false });
    await expect(provider.authenticate(token('ada', 'secret'))).rejects.toMatchObject({ code: 'ACCOUNT_DISABLED' });
    await users.deleteUser('ada');
    expect(await users.userExists('ada')).toBe(false);
    await expect(users.updateUser(ada)).rejects.toMatchObject({ code: 'USER_NOT_FOUND' });
  });
});
