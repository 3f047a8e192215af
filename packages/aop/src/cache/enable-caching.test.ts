import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from '@jest/globals';
import {
  AnnotationConfigApplicationContext,
  Bean,
  type Class,
  Component,
  Configuration,
  MapPropertySource,
} from '@vernal/context';
import { commitSlot } from '@vernal/core/internal';
import { faultsOf, log, start, warnings } from '../context.fixture.js';
import {
  type Cache,
  Cacheable,
  CacheEvict,
  CacheManager,
  CachePut,
  CacheStatistics,
  EnableCaching,
  InMemoryCacheManager,
} from '../index.js';

class Book {
  constructor(
    public id: number,
    public title: string,
    public added = new Date(0),
  ) {}
}

@Component()
class Library {
  title = 'old';
  gate: Promise<unknown> | undefined;

  @Cacheable('books')
  async find(id: number): Promise<Book> {
    log.push(`find ${id}`);
    const book = new Book(id, this.title);
    await this.gate;
    if (id < 0) throw new RangeError('no such book');
    return book;
  }

  @Cacheable('books') async delegate(id: number): Promise<Book> {
    return this.find(id);
  }
  @Cacheable('any') async any(...values: unknown[]): Promise<number> {
    return log.push('any');
  }
  @Cacheable('nothing') async nothing(): Promise<undefined> {
    return void log.push('nothing');
  }

  @Cacheable('search', { key: '#query.text', condition: '#fresh == false', unless: '#result.length == 0' })
  async search(query: { text: string; trace?: () => void }, fresh = false): Promise<string[]> {
    log.push(`search ${query.text}`);
    return query.text ? [query.text] : [];
  }

  @CachePut({ cacheNames: 'books', key: '#result.id' })
  @CacheEvict('search', { allEntries: true })
  async save(book: Book): Promise<Book> {
    return book;
  }

  @CacheEvict('books', { key: '#id' })
  async remove(id: number, fail = false): Promise<void> {
    if (fail) throw new Error('locked');
  }

  @CacheEvict('books', { key: '#p0', beforeInvocation: true })
  async purge(id: number): Promise<void> {
    throw new Error('locked');
  }
}

const library = async (...others: Class[]): Promise<Library> => (await start(Library, ...others)).getBean(Library);

function withManager(manager: CacheManager): Class {
  @Configuration()
  class Store {
    @Bean() manager(): CacheManager {
      return manager;
    }
  }
  return Store;
}

/** Runs the work as a transaction manager would, and returns the way to commit. */
async function inTransaction(work: () => Promise<unknown>): Promise<() => Promise<void>> {
  const actions: (() => unknown)[] = [];
  await commitSlot.run({ afterCommit: (action) => void actions.push(action) }, work);
  return async () => {
    for (const action of actions) await action();
  };
}

describe('@Cacheable', () => {
  test('a hit is a copy, with its class and dates, and is counted', async () => {
    const context = await start(Library);
    const books = context.getBean(Library);
    (await books.find(1)).title = 'scribbled';
    expect(await books.find(1)).toStrictEqual(new Book(1, 'old'));
    expect([await books.nothing(), await books.nothing()]).toEqual([undefined, undefined]);
    expect(log).toEqual(['find 1', 'nothing']);
    expect(context.getBean(CacheStatistics).snapshot().get('books')).toEqual({
      hits: 1,
      misses: 1,
      puts: 1,
      evictions: 0,
      errors: 0,
    });
  });

  test('two different lists of arguments never share a key', async () => {
    const books = await library();
    const long = 'x'.repeat(500);
    const lists = [
      [],
      [undefined],
      [null],
      ['null'],
      [[]],
      [{}],
      [1],
      ['1'],
      [1n],
      [1, 2],
      [[1, 2]],
      ['1,2'],
      ['a', 'bc'],
      ['ab', 'c'],
      [NaN],
      [0],
      [-0],
      [new Date(0)],
      [new Date(0).toISOString()],
      [new Set([1])],
      [new Set([2])],
      [new Map([[1, 2]])],
      [{ a: undefined }],
      [new Book(1, 'a')],
      [{ ...new Book(1, 'a') }],
      [`${long}a`],
      [`${long}b`],
      [{ a: 1, b: 2 }],
    ];
    for (const list of [...lists, ...lists, [{ b: 2, a: 1 }]]) await books.any(...list);
    expect(log).toHaveLength(lists.length);
    await expect(books.any(1, { onDone() {} })).rejects.toThrow(/Library.any.* args\[1\].onDone cannot be stored/);
  });

  test('key, condition and unless decide what is kept', async () => {
    const books = await library();
    for (const [text, fresh] of [
      ['a', false],
      ['a', false],
      ['a', true],
      ['', false],
      ['', false],
    ] as const)
      await books.search({ text, trace() {} }, fresh);
    expect(log).toEqual(['search a', 'search a', 'search ', 'search ']);
  });

  test('concurrent misses run the method once, each gets a copy, and a failure is not kept', async () => {
    const books = await library();
    books.gate = sleep(5);
    expect(new Set(await Promise.all([1, 1, 1, 2].map((id) => books.find(id)))).size).toBe(4);
    const failures = await Promise.allSettled([books.find(-1), books.find(-1)]);
    expect(failures.map(({ status }) => status)).toEqual(['rejected', 'rejected']);
    await expect(books.find(-1)).rejects.toThrow(RangeError);
    expect(log).toEqual(['find 1', 'find 2', 'find -1', 'find -1']);
  });

  test('a method that reaches its own key does not wait for itself', async () => {
    expect(await (await library()).delegate(1)).toMatchObject({ id: 1 });
  });

  test('a value that was read before an eviction is neither kept nor shared after it', async () => {
    const books = await library();
    let open!: (value?: unknown) => void;
    books.gate = new Promise((resolve) => (open = resolve));
    const slow = books.find(1);
    while (log.length === 0) await sleep(1);
    Object.assign(books, { title: 'new', gate: undefined });
    await books.remove(1);
    expect((await books.find(1)).title).toBe('new');
    open();
    expect([(await slow).title, (await books.find(1)).title]).toEqual(['old', 'new']);
  });

  test('on a class it selects the async methods, and a result that cannot be stored is an error', async () => {
    @Component()
    @Cacheable('all')
    class Whole {
      async cached(id: number): Promise<number> {
        return log.push('cached');
      }
      plain(): number {
        return log.push('plain');
      }
      async live(): Promise<object> {
        return { socket: new WeakMap() };
      }
    }
    const whole = (await start(Whole)).getBean(Whole);
    expect([await whole.cached(1), await whole.cached(1), whole.plain(), whole.plain()]).toEqual([1, 1, 2, 3]);
    await expect(whole.live()).rejects.toThrow('Whole.live().socket cannot be stored');
  });
});

describe('@CachePut and @CacheEvict', () => {
  test('a put replaces what a finder stored, and an eviction follows success unless told otherwise', async () => {
    const books = await library();
    await books.search({ text: 'a' });
    await books.save(new Book(1, 'saved'));
    await books.search({ text: 'a' });
    await expect(books.remove(1, true)).rejects.toThrow('locked');
    expect((await books.find(1)).title).toBe('saved');
    await expect(books.purge(1)).rejects.toThrow('locked');
    expect((await books.find(1)).title).toBe('old');
    expect(log).toEqual(['search a', 'search a', 'find 1']);
  });

  test('in a transaction, writes wait for the commit, and the transaction does not see what it replaced', async () => {
    const books = await library();
    await books.save(new Book(1, 'committed'));
    const commit = await inTransaction(async () => {
      expect((await books.find(1)).title).toBe('committed');
      await books.save(new Book(1, 'pending'));
      expect((await books.find(1)).title).toBe('old');
    });
    expect((await books.find(1)).title).toBe('committed');
    await commit();
    expect((await books.find(1)).title).toBe('pending');
  });

  test('in a transaction, misses are not shared, and are kept only by a commit', async () => {
    const books = await library();
    await inTransaction(() => Promise.all([books.find(1), books.find(1)]));
    await (
      await inTransaction(() => books.find(1))
    )();
    await books.find(1);
    expect(log).toHaveLength(3);
  });
});

describe('the store', () => {
  test('while it is down methods run uncached, and an eviction that it missed is made good', async () => {
    const memory = new InMemoryCacheManager();
    let down = false;
    const guarded = (cache: Cache): Cache => {
      const reach = async (): Promise<Cache> => (down ? Promise.reject(new Error('unreachable')) : cache);
      return {
        get: async (key) => (await reach()).get(key),
        put: async (key, value) => (await reach()).put(key, value),
        evict: async (key) => (await reach()).evict(key),
        clear: async () => (await reach()).clear(),
      };
    };
    const manager: CacheManager = { getCache: (name) => guarded(memory.getCache(name)), getCacheNames: () => [] };
    const [books, elsewhere] = [await library(withManager(manager)), await library(withManager(manager))];
    await books.find(1);
    down = true;
    books.title = elsewhere.title = 'new';
    await books.remove(1);
    expect([(await books.find(1)).title, warnings]).toEqual(['new', [expect.stringContaining('run uncached')]]);
    down = false;
    // The other context knows nothing of the eviction, and waits for the first to repair the store unasked.
    while ((await elsewhere.find(1)).title === 'old') await sleep(50);
    log.length = 0;
    expect([(await books.find(1)).title, log]).toEqual(['new', []]);
  });

  test('an entry in the first format opens in a context that never wrote one, and a damaged one is a miss', async () => {
    const manager = new InMemoryCacheManager();
    const stored =
      '[1,[0],["instance","@vernal/aop/dist/cache/enable-caching.test#Book","id",7,"title","kept","added",[1]],["date",0]]';
    await manager.getCache('books').put('[1,7]', stored);
    await manager.getCache('books').put('[1,8]', stored.slice(0, 30));
    const books = await library(withManager(manager));
    expect([await books.find(7), await books.find(8)]).toStrictEqual([new Book(7, 'kept'), new Book(8, 'old')]);
  });

  test('the default is bounded in size and age, by properties', async () => {
    @EnableCaching()
    class Config {}
    const context = new AnnotationConfigApplicationContext(Config);
    context.environment.propertySources.addFirst(new MapPropertySource('test', { 'vernal.cache.maximum-size': '2' }));
    await context.refresh();
    const cache = context.getBean(CacheManager).getCache('small');
    for (const key of ['a', 'b', 'a', 'c']) await cache.put(key, key);
    expect([await cache.get('a'), await cache.get('b'), await cache.get('c')]).toEqual(['a', undefined, 'c']);
    await context.close();

    const brief = new InMemoryCacheManager({ caches: { brief: { timeToLive: '5ms' } } }).getCache('brief');
    await brief.put('a', 'a');
    await sleep(30);
    expect(await brief.get('a')).toBeUndefined();
    expect(() => new InMemoryCacheManager({ timeToLive: 0 })).toThrow('above zero');
  });
});

test('an annotation that cannot work stops the start', async () => {
  @Component()
  class A {
    @Cacheable('c') find(): number {
      return 1;
    }
  }
  @Component()
  class B {
    @Cacheable('c') static async find(): Promise<void> {}
  }
  @Component()
  class C {
    @Cacheable('c') find = async (): Promise<void> => {};
  }
  @Component()
  class D {
    @Cacheable('c', { key: '#idd' }) async find(id: number): Promise<void> {}
  }
  @Component()
  class E {
    @Cacheable('c', { key: '#result.id' }) async find(): Promise<void> {}
  }
  @Component()
  class F {
    @CachePut('c', { unless: '#result ==' }) async find(): Promise<void> {}
  }
  @Component()
  class G {
    @CacheEvict('c', { key: '1', allEntries: true }) async find(): Promise<void> {}
  }
  @Component()
  class H {
    @Cacheable([]) async find(): Promise<void> {}
  }
  @Component()
  class I {
    @Cacheable('c', { cacheManager: 'none' }) async find(): Promise<void> {}
  }
  @Component()
  @Cacheable('c')
  class J {
    find(): void {}
  }
  const expected = [
    'returns a promise',
    'a static method',
    'this is a property',
    'uses #idd',
    'uses #result',
    'is malformed',
    'both a key and allEntries',
    'must name a cache',
    "'none', which is not a bean",
    'no public method',
  ];
  expect(await faultsOf(start(A, B, C, D, E, F, G, H, I, J))).toEqual(
    expected.map((text) => expect.stringContaining(text)),
  );
  expect((await faultsOf(new AnnotationConfigApplicationContext(Library).refresh())).join()).toContain(
    '@EnableCaching()',
  );
});
