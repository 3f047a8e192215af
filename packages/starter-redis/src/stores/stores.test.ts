import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from '@jest/globals';
import { createClient } from '@redis/client';
import { Cacheable, CacheEvict, type CacheManager, EnableCaching, InMemoryCacheManager } from '@vernal/aop';
import { Bean, Component, Configuration, EnableScheduling, Scheduled } from '@vernal/context';
import { SessionStore } from '@vernal/web';
import { closeAll, start, storesOf } from '../configuration/application.fixture.js';
import { eventually } from '../connection/redis-server.fixture.js';

const url = process.env.TEST_REDIS_URL;
const MINUTE = 60_000;

afterEach(closeAll);

describe('the settings', () => {
  it('change nothing without a URL', async () => {
    expect((await start({})).getBeanProvider(SessionStore).getIfAvailable()).toBeUndefined();
  });

  it.each(['localhost:6379', 'http://:hunter2@localhost', 'redis://:hunter2#@localhost', 'redis://localhost/one'])(
    'refuse %s without repeating it',
    async (value) => {
      const error = (await start({ 'vernal.redis.url': value }).catch((thrown: unknown) => thrown)) as Error;
      expect(error.message).toContain('vernal.redis.url is not a Redis URL');
      expect(error.message).not.toContain('hunter2');
    },
  );
});

(url ? describe : describe.skip)('two applications on one Redis', () => {
  const admin = createClient({ url });
  let prefix: string;
  const settings = (more: Record<string, string> = {}) => ({
    'vernal.redis.url': url!,
    'vernal.redis.key-prefix': prefix,
    'vernal.redis.timeout': '10s',
    'vernal.redis.connect-timeout': '10s',
    ...more,
  });
  const two = async (more?: Record<string, string>) =>
    [storesOf(await start(settings(more))), storesOf(await start(settings(more)))] as const;

  beforeAll(() => admin.connect());
  beforeEach(() => void (prefix = `vernal-test-${randomUUID()}:`));
  afterEach(async () => {
    await closeAll();
    for (const key of await admin.keys(`${prefix}*`)) await admin.del(key);
  });
  afterAll(() => admin.destroy());

  it('share a session, and keep the changes of both', async () => {
    const [a, b] = await two();
    await a.sessions.create('id', { user: 'Zoë 🐈', flash: 'saved' }, MINUTE);
    await Promise.all([
      a.sessions.update('id', { cart: '1', flash: null }, MINUTE),
      b.sessions.update('id', { step: '' }, MINUTE),
    ]);
    expect(await b.sessions.load('id')).toEqual({ user: 'Zoë 🐈', cart: '1', step: '' });
  });

  it('never bring back a session that has ended or expired', async () => {
    const [a, b] = await two();
    await a.sessions.create('ended', { user: 'ada' }, MINUTE);
    await a.sessions.create('idle', { user: 'ada' }, MINUTE);
    await b.sessions.delete('ended');
    expect(await b.sessions.update('idle', {}, 1)).toBe(true);
    await sleep(20);
    for (const id of ['ended', 'idle']) {
      expect(await a.sessions.update(id, { cart: '1' }, MINUTE)).toBe(false);
      expect(await a.sessions.load(id)).toBeUndefined();
    }
  });

  it('count each failed login once', async () => {
    const [a, b] = await two();
    const before = await Promise.all(
      [a, b, a, b].map(({ logins }) => logins.addFailure('key', 1_798_761_600_000, MINUTE)),
    );
    expect(before.map((failures) => failures?.count ?? 0).sort()).toEqual([0, 1, 2, 3]);
    expect(await a.logins.get('key')).toEqual({ count: 4, lastAt: 1_798_761_600_000 });
    expect(await admin.pTTL(`${prefix}v1:login:key`)).toBeGreaterThan(0);
    await b.logins.delete('key');
    expect(await a.logins.get('key')).toBeUndefined();
  });

  it('share cached values with their dates and classes, and see each other evict', async () => {
    class Vet {
      constructor(readonly since: Date) {}
    }
    let calls = 0;
    @Component()
    @EnableCaching()
    class Vets {
      @Cacheable('vets') async find(name: string): Promise<Vet> {
        return new Vet(new Date(++calls));
      }
      @CacheEvict('vets') async forget(name: string): Promise<void> {}
    }
    const [a, b] = [(await start(settings(), Vets)).getBean(Vets), (await start(settings(), Vets)).getBean(Vets)];
    await a.find('ada');
    expect(await b.find('ada')).toStrictEqual(new Vet(new Date(1)));
    await b.forget('ada');
    expect(await a.find('ada')).toStrictEqual(new Vet(new Date(2)));
  });

  it('clear one cache and no other', async () => {
    const [a, b] = await two();
    for (const name of ['vet*', 'vets']) await a.caches.getCache(name).put('all', name);
    await b.caches.getCache('vet*').clear();
    expect([await a.caches.getCache('vet*').get('all'), await a.caches.getCache('vets').get('all')]).toEqual([
      undefined,
      'vets',
    ]);
  });

  it('bound a cache in size and in age', async () => {
    const cache = storesOf(await start(settings({ 'vernal.cache.maximum-size': '2' }))).caches.getCache('vets');
    for (const key of ['c', 'b', 'a']) await cache.put(key, key);
    expect(await Promise.all(['c', 'b', 'a'].map((key) => cache.get(key)))).toEqual([undefined, 'b', 'a']);
    expect(await admin.hLen(`${prefix}v1:cache:vets`)).toBe(2);

    const brief = storesOf(await start(settings({ 'vernal.cache.time-to-live': '5ms' }))).caches.getCache('vets');
    await sleep(20);
    expect(await brief.get('a')).toBeUndefined();
    await expect(start(settings({ 'vernal.cache.maximum-size': '0' }))).rejects.toThrow(/maximum-size must be/);
  });

  it('grant each run once, and none while another lasts or the pause does', async () => {
    const [a, b] = await two();
    const run = (due: number, pause = 0) => ({ task: 'job.run', due: 1_798_761_600_000 + due, pause });
    const leases = (await Promise.all([a, b].map(({ lock }) => lock.tryAcquire(run(1))))).filter(Boolean);
    expect(leases).toHaveLength(1);
    expect(await b.lock.tryAcquire(run(2))).toBeUndefined();
    await leases[0]!.release();
    expect(await b.lock.tryAcquire(run(1))).toBeUndefined();
    await (await b.lock.tryAcquire(run(2, MINUTE)))!.release();
    expect(await a.lock.tryAcquire(run(3, MINUTE))).toBeUndefined();
  });

  it('renew a lease while its holder lives, and let it lapse when it is gone', async () => {
    const holder = await start(settings({ 'vernal.redis.scheduler-lease': '600ms' }));
    const { lock } = storesOf(await start(settings()));
    const lease = await storesOf(holder).lock.tryAcquire({ task: 'job.run', due: 1, pause: 0 });
    const freeAt = async () => Number(await admin.hGet(`${prefix}v1:schedule:job.run`, 'free'));
    const first = await freeAt();
    await eventually(async () => expect(await freeAt()).toBeGreaterThan(first));
    await holder.close();
    const next = await eventually(
      async () => (await lock.tryAcquire({ task: 'job.run', due: 2, pause: 0 })) ?? Promise.reject(),
    );
    await expect(lease!.release()).rejects.toThrow(/closed/);
    await next.release();
  });

  it('make each scheduled run in one of them', async () => {
    const hours: number[] = [];
    @Component()
    @EnableScheduling()
    class Clock {
      @Scheduled({ fixedRate: '1h' }) tick(): void {
        hours.push(Math.floor(Date.now() / (60 * MINUTE)));
      }
    }
    await Promise.all([start(settings(), Clock), start(settings(), Clock), start(settings(), Clock)]);
    await eventually(() => expect(hours).not.toEqual([]));
    await closeAll();
    expect(hours).toEqual([...new Set(hours)]);
  });

  it("yield to the application's own bean", async () => {
    @Configuration()
    class Local {
      @Bean() caches(): CacheManager {
        return new InMemoryCacheManager();
      }
    }
    expect(storesOf(await start(settings(), Local)).caches).toBeInstanceOf(InMemoryCacheManager);
  });

  it('read what the first format wrote', async () => {
    const commands = JSON.parse(
      readFileSync(new URL('./fixtures/format-v1.json', import.meta.url), 'utf8'),
    ) as string[][];
    for (const [command, key, ...args] of commands) await admin.sendCommand([command!, prefix + key, ...args]);
    const { sessions, logins, caches, lock } = storesOf(await start(settings()));
    expect(await sessions.load('abc')).toEqual({ created: '1798761600000', 'attribute:cart': '[1,2]' });
    expect(await logins.get('key')).toEqual({ count: 3, lastAt: 1_798_761_600_000 });
    expect(await caches.getCache('vets').get('all')).toBe('encoded');
    expect(await lock.tryAcquire({ task: 'reminders.send', due: 1_798_761_600_000, pause: 0 })).toBeUndefined();
  });
});
