import { afterAll, afterEach, beforeEach, describe, expect, it } from '@jest/globals';
import { Cacheable, CacheEvict, EnableCaching } from '@vernal/aop';
import { Component } from '@vernal/context';
import { WebAutoConfiguration } from '@vernal/starter-web';
import { GetMapping, type HttpSession, RestController, WebServer } from '@vernal/web';
import { ActuatorAutoConfiguration } from '../../../starter-actuator/src/auto-configuration.js';
import { closeAll, log, start, storesOf } from '../configuration/application.fixture.js';
import { RedisConnectionFailureError } from '../index.js';
import type { RedisHealthIndicator } from './redis-health-indicator.js';
import { eventually, RedisServer } from './redis-server.fixture.js';

@Component()
@EnableCaching()
class Prices {
  static current = 1;

  @Cacheable('prices') async of(item: string): Promise<number> {
    return Prices.current;
  }

  @CacheEvict('prices') async raise(item: string): Promise<void> {
    Prices.current++;
  }
}

// These start a redis-server of their own. Where TEST_REDIS_URL is set, that program is expected to be installed.
(process.env.TEST_REDIS_URL ? describe : describe.skip)('an outage of Redis', () => {
  let server: RedisServer;
  const startOn = (url = server.url()) =>
    start({ 'vernal.redis.url': url, 'vernal.redis.connect-timeout': '5s' }, Prices);

  beforeEach(() => (server ??= new RedisServer()).start());
  afterEach(closeAll);
  afterAll(() => server.remove());

  it.each(['kill', 'freeze'] as const)(
    'by %s fails calls, and ends with no restart and no stale value',
    async (how) => {
      const context = await startOn();
      const { sessions, logins, lock } = storesOf(context);
      const prices = context.getBean(Prices);
      const indicator = context.getBean<RedisHealthIndicator>('redisHealthIndicator');
      const otherContext = await startOn();
      await sessions.create(how, { user: 'ada' }, 60_000);
      const before = await prices.of(how);

      await server[how]();
      await expect(sessions.load(how)).rejects.toThrow(RedisConnectionFailureError);
      await expect(logins.get('key')).rejects.toThrow(RedisConnectionFailureError);
      await expect(lock.tryAcquire({ task: 'a.b', due: 1, pause: 0 })).rejects.toThrow(RedisConnectionFailureError);
      await expect(indicator.health()).rejects.toThrow(RedisConnectionFailureError);
      await prices.raise(how);
      expect(await prices.of(how)).toBe(before + 1);

      await server.start();
      await eventually(async () => expect(await sessions.load(how)).toEqual({ user: 'ada' }));
      // The other application lost no write, and would go on reading the old price if the first did not clear it.
      const shared = storesOf(otherContext).caches.getCache('prices');
      await eventually(() => shared.put('probe', 'connected'));
      await eventually(async () => expect(await otherContext.getBean(Prices).of(how)).toBe(before + 1));
      const cached = await prices.of('bread');
      Prices.current++;
      expect(await prices.of('bread')).toBe(cached);
      expect(await indicator.health()).toMatchObject({ status: 'UP' });
      expect(log.join()).toMatch(/is not available[^]*is available again/);
      expect(log.join()).not.toContain('open-sesame');
    },
  );

  it('gives 503 only where a session is needed, and shows in readiness', async () => {
    @RestController()
    class Visits {
      @GetMapping('/visits') count(session: HttpSession): number {
        session.setAttribute('visits', (session.getAttribute<number>('visits') ?? 0) + 1);
        return session.getAttribute<number>('visits')!;
      }
      @GetMapping('/hours') hours(): string {
        return '9 to 5';
      }
    }
    const serve = async (): Promise<string> => {
      const properties = { 'vernal.redis.url': server.url(), 'server.port': '0', 'server.address': '127.0.0.1' };
      const context = await start(properties, WebAutoConfiguration, ActuatorAutoConfiguration, Visits);
      return new URL(context.getBean(WebServer).url).origin;
    };
    const [first, second] = [await serve(), await serve()];
    const headers = { cookie: (await fetch(`${first}/visits`)).headers.get('set-cookie')!.split(';')[0]! };
    const get = (path: string) => fetch(second + path, { headers });
    const statuses = () =>
      Promise.all(['/visits', '/hours', '/actuator/health/readiness'].map(async (path) => (await get(path)).status));
    expect(await (await get('/visits')).json()).toBe(2);

    await server.kill();
    expect(await statuses()).toEqual([503, 200, 503]);
    await server.start();
    await eventually(async () => expect((await get('/actuator/health/readiness')).status).toBe(200));
    expect(await (await get('/visits')).json()).toBe(3);
  });

  it('does not stop a start', async () => {
    await server.kill();
    const { sessions } = storesOf(await startOn());
    await expect(sessions.load('id')).rejects.toThrow(/Redis at 127\.0\.0\.1:\d+ is not available/);
    await server.start();
    await eventually(async () => expect(await sessions.load('id')).toBeUndefined());
  });

  it('is not how a wrong or missing password is treated', async () => {
    await expect(startOn(server.url('wrong'))).rejects.toThrow(/refused the connection: WRONGPASS/);
    await expect(startOn(server.url(''))).rejects.toThrow(/refused the connection: NOAUTH/);
  });
});
