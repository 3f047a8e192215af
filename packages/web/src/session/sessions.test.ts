import { readFileSync } from 'node:fs';
import { beforeAll, beforeEach, describe, expect, test } from '@jest/globals';
import {
  Autowired,
  Bean,
  type Class,
  Component,
  Configuration,
  PostConstruct,
  PreDestroy,
  Scope,
  Service,
} from '@vernal/context';
import expressSession from 'express-session';
import { type App, gate, planFault, serve, until } from '../app.fixture.js';
import {
  createMiddleware,
  ExpressSessionStore,
  GetMapping,
  type HttpSession,
  type Middleware,
  PostMapping,
  type Response,
  RestController,
  SessionAttribute,
  type SessionFields,
  type SessionStore,
} from '../index.js';

const events: string[] = [];
let slowRequest = gate();

@Service()
class Prices {
  readonly #each = 5;

  total(count: number): number {
    return count * this.#each;
  }
}

class Item {
  constructor(
    readonly name: string,
    readonly added: Date,
  ) {}

  label(): string {
    return `${this.name} ${this.added.getUTCFullYear()}`;
  }
}

@Component()
@Scope('session')
class Cart {
  private items: Item[] = [];
  private readonly byHand: Prices;
  @Autowired() private byField!: Prices;

  constructor(private readonly prices: Prices) {
    this.byHand = prices;
  }

  add(name: string): void {
    this.items.push(new Item(name, new Date(0)));
  }

  summary(): unknown {
    const totals = [this.prices, this.byHand, this.byField].map((prices) => prices.total(this.items.length));
    return { labels: this.items.map((item) => item.label()), totals };
  }

  @PostConstruct() opened() {
    events.push('cart opened');
  }

  @PreDestroy() closed() {
    events.push(`cart of ${this.items.length} closed`);
  }
}

@Component()
@Scope('application')
class Hits {
  count = 0;

  @PreDestroy() done() {
    events.push(`${this.count} hits`);
  }
}

@RestController()
class Shop {
  constructor(
    private readonly cart: Cart,
    private readonly hits: Hits,
  ) {}

  @PostMapping('/cart') add(name: string) {
    this.cart.add(name);
    return this.cart.summary();
  }

  @GetMapping('/hits') hit() {
    return ++this.hits.count;
  }

  @GetMapping('/user') user(session: HttpSession, @SessionAttribute() user?: string) {
    return { user, names: session.getAttributeNames() };
  }

  @PostMapping('/login') login(name: string, session: HttpSession, response: Response) {
    session.changeId();
    session.setAttribute('user', name);
    response.redirect('/user');
  }

  @PostMapping('/logout') logout(session: HttpSession) {
    session.invalidate();
  }

  @PostMapping('/slow') async slow(session: HttpSession, rotate = false) {
    events.push('slow began');
    await slowRequest.opened;
    session.setAttribute('slow', true);
    if (rotate) session.changeId();
  }

  @PostMapping('/note') note(session: HttpSession, bad = false) {
    session.setAttribute('note', bad ? { call() {} } : 'noted');
  }
}

/** A store for express-session, which the test can slow down or take away. */
class ShakyStore extends expressSession.MemoryStore {
  mode: 'up' | 'slow' | 'down' | 'silent' = 'up';

  override get(...[id, done]: Parameters<expressSession.MemoryStore['get']>) {
    if (this.mode === 'down') done(new Error('refused'));
    else if (this.mode !== 'silent') super.get(id, done);
  }

  override set(id: string, session: expressSession.SessionData, done: (error?: unknown) => void) {
    if (this.mode === 'down') return done(new Error('refused'));
    setTimeout(() => super.set(id, session, () => (events.push('saved'), done())), this.mode === 'slow' ? 150 : 0);
  }
}

const shaky = new ShakyStore();

function storeOf(store: SessionStore): Class {
  @Configuration()
  class Store {
    @Bean() sessionStore(): SessionStore {
      return store;
    }
  }
  return Store;
}

const classes = [Prices, Cart, Hits, Shop];
const apps = {} as Record<'memory' | 'external', App>;

beforeAll(async () => {
  apps.memory = await serve(classes);
  apps.external = await serve([...classes, storeOf(new ExpressSessionStore(shaky))]);
});
beforeEach(() => {
  events.length = 0;
  slowRequest = gate();
  shaky.mode = 'up';
});

describe.each(['memory', 'external'] as const)('a session in the %s store', (kind) => {
  test('is created only on first write, with a guarded cookie, and never under an id that the client chose', async () => {
    expect((await apps[kind].get('/user')).headers['set-cookie']).toBeUndefined();
    const reply = await apps[kind].post('/note', { headers: { cookie: `SESSION=${'a'.repeat(32)}` } });
    expect(reply.headers['set-cookie']).toEqual([
      expect.stringMatching(/^SESSION=(?!a{32})[\w-]{32}; Path=\/; HttpOnly; SameSite=Lax$/),
    ]);
  });

  test('brings a bean back as its class, wired, and destroys it on invalidation', async () => {
    const [ada, bo] = [apps[kind].browser(), apps[kind].browser()];
    await ada.post('/cart?name=tea');
    await bo.post('/cart?name=jam');
    expect((await ada.post('/cart?name=bun')).json).toEqual({ labels: ['tea 1970', 'bun 1970'], totals: [10, 10, 10] });
    await ada.post('/logout');
    expect(events.filter((event) => event.startsWith('cart'))).toEqual([
      'cart opened',
      'cart opened',
      'cart of 2 closed',
    ]);
    expect(ada.cookies.size).toBe(0);
  });

  test('keeps its attributes under a new id, and ends the old one', async () => {
    const browser = apps[kind].browser();
    await browser.post('/note');
    const old = browser.cookies.get('SESSION');
    await browser.post('/login?name=Ada');
    expect((await browser.get('/user')).json).toEqual({ user: 'Ada', names: ['note', 'user'] });
    expect((await apps[kind].get('/user', { cookie: `SESSION=${old}` })).json).toEqual({ names: [] });
  });

  test.each([false, true])('is not brought back from a logout by a slow request (new id: %s)', async (rotate) => {
    const browser = apps[kind].browser();
    await browser.post('/login?name=Ada');
    const cookie = `SESSION=${browser.cookies.get('SESSION')}`;
    const slow = browser.post(`/slow?rotate=${rotate}`);
    await until(() => events.includes('slow began'));
    await browser.post('/logout');
    slowRequest.open();
    await slow;
    expect((await browser.get('/user')).json['user']).toBeUndefined();
    expect((await browser.get('/user', { cookie })).json).toEqual({ names: [] });
  });

  test('keeps what two requests at once wrote to different attributes', async () => {
    const browser = apps[kind].browser();
    await browser.post('/login?name=Ada');
    const slow = browser.post('/slow');
    await until(() => events.includes('slow began'));
    await browser.post('/note');
    slowRequest.open();
    await slow;
    expect((await browser.get('/user')).json['names']).toEqual(['user', 'note', 'slow']);
  });

  test('refuses a value that would not come back', async () => {
    expect((await apps[kind].post('/note?bad=true')).status).toBe(500);
    expect(apps[kind].logged.pop()).toContain('note.call');
  });
});

test('no part of a redirect is sent before a slow store has saved the session', async () => {
  shaky.mode = 'slow';
  (await apps.external.open('POST', '/login?name=Ada')).resume();
  expect(events).toEqual(['saved']);
});

test('while the store is down, only requests that need a session get a 503', async () => {
  const browser = apps.external.browser();
  await browser.post('/login?name=Ada');
  shaky.mode = 'down';
  expect((await browser.get('/hits')).status).toBe(200);
  expect((await browser.get('/user')).status).toBe(503);
  for (const path of ['/note', '/login?name=Bo']) {
    const { status, headers } = await apps.external.post(path);
    expect([status, headers['set-cookie'], headers['location']]).toEqual([503, undefined, undefined]);
  }
  shaky.mode = 'up';
  expect((await browser.get('/user')).json['user']).toBe('Ada');
});

test('a store that does not answer is a 503 too', async () => {
  const app = await serve([...classes, storeOf(new ExpressSessionStore(shaky))], { session: { storeTimeout: 50 } });
  shaky.mode = 'silent';
  expect((await app.get('/user', { cookie: `SESSION=${'a'.repeat(32)}` })).status).toBe(503);
});

test('the default store is bounded, expires sessions, and destroys their beans', async () => {
  const small = await serve(classes, { session: { maxSessions: 1 } });
  await small.post('/cart?name=tea');
  await small.post('/cart?name=jam');
  await until(() => events.includes('cart of 1 closed'));
  events.length = 0;
  const brief = await serve(classes, { session: { timeout: '50ms' } });
  const browser = brief.browser();
  await browser.post('/cart?name=tea');
  await until(() => events.includes('cart of 1 closed'));
  expect((await browser.post('/cart?name=jam')).json['labels']).toEqual(['jam 1970']);
  await brief.context.close();
});

test('closing the context destroys session and application beans', async () => {
  const app = await serve(classes);
  await app.get('/hits');
  await app.get('/hits');
  await app.post('/cart?name=tea');
  await app.context.close();
  expect(events.slice(-2)).toEqual(['cart of 1 closed', '2 hits']);
});

test('a session in the first stored format opens in a process that has never written one', async () => {
  const fields = JSON.parse(
    readFileSync(new URL('fixtures/session-v1.json', import.meta.url), 'utf8'),
  ) as SessionFields;
  const store: SessionStore = {
    load: async () => fields,
    create: async () => {},
    update: async () => true,
    delete: async () => {},
  };
  const app = await serve([...classes, storeOf(store)]);
  const headers = { cookie: `SESSION=${'a'.repeat(32)}` };
  expect((await app.post('/cart?name=jam', { headers })).json['labels']).toEqual(['tea 1970', 'jam 1970']);
  expect((await app.get('/user', headers)).json['user']).toBe('Ada');
});

test('a session bean with #private state stops the start', async () => {
  @Component()
  @Scope('globalSession')
  class Wallet {
    #coins = 0;

    add(): number {
      return ++this.#coins;
    }
  }
  expect(await planFault(Wallet)).toMatch(/'wallet' has the field #coins, which cannot be stored/);
});

test("middleware can use the session through express-session's API", async () => {
  @Configuration()
  class Legacy {
    @Bean() views(): Middleware {
      const count: Middleware = (request, response) => {
        const reply = (): void => {
          const session = request.session as unknown as { views?: number };
          if (request.path !== '/legacy/peek') session.views = (session.views ?? 0) + 1;
          response.json(session.views ?? 0);
        };
        if (request.path === '/legacy/fresh') request.session.regenerate(reply);
        else reply();
      };
      return createMiddleware(count, { urlPatterns: ['/legacy/**'], session: true });
    }
  }
  const browser = (await serve([...classes, Legacy])).browser();
  expect((await browser.get('/legacy/peek')).headers['set-cookie']).toBeUndefined();
  await browser.get('/legacy');
  await browser.post('/login?name=Ada');
  expect((await browser.get('/legacy')).json).toBe(2);
  expect((await browser.get('/legacy/fresh')).json).toBe(1);
  expect((await browser.get('/legacy')).json).toBe(2);
  expect((await browser.get('/user')).json).toEqual({ names: [] });
});
