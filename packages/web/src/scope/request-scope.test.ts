import { Agent } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { Component, EnableScheduling, EventListener, PreDestroy, Scheduled, Scope } from '@vernal/context';
import { ContextSlot } from '@vernal/core/internal';
import { type App, serve, until } from '../app.fixture.js';
import {
  exchangeOf,
  type Filter,
  type FilterChain,
  GetMapping,
  PostMapping,
  type Request,
  RequestBody,
  type Response,
  RestController,
} from '../index.js';

const events: string[] = [];
/** Stands for the principal and the transaction, which travel the same way. */
const principal = new ContextSlot<string>('principal');

class Item {
  constructor(readonly name: string) {}
}

@Component()
@Scope('request')
class Caller {
  #name = 'nobody';

  get name(): string {
    return this.#name;
  }

  set name(name: string) {
    this.#name = name;
  }

  @PreDestroy() async done() {
    events.push(`request of ${this.#name} done`);
  }
}

@Component()
class Identify implements Filter {
  readonly urlPatterns = ['/who/**'];

  constructor(private readonly caller: Caller) {}

  doFilter(request: Request, _: Response, chain: FilterChain) {
    const name = exchangeOf(request).query.get('name');
    if (!name) return chain();
    this.caller.name = name;
    return principal.run(name, chain);
  }
}

@RestController()
class Who {
  constructor(private readonly caller: Caller) {
    events.push('controller built');
  }

  @PostMapping('/who') async who(@RequestBody() wait: number) {
    await sleep(wait);
    return this.identity();
  }

  @PostMapping('/who/form') form(title: string) {
    return `${this.identity()} ${title}`;
  }

  @EventListener() heard(item: Item) {
    events.push(`heard of ${item.name}`);
  }

  private identity(): string {
    return this.caller.name === (principal.get() ?? 'nobody') ? this.caller.name : 'mixed up';
  }

  @GetMapping('/who/late') late() {
    setTimeout(() => {
      try {
        events.push(this.caller.name);
      } catch (error) {
        events.push((error as Error).message);
      }
    }, 100);
  }
}

let app: App;
beforeAll(async () => {
  app = await serve([Caller, Identify, Who]);
  events.length = 0;
});

describe('the request scope', () => {
  test('never mixes callers, on one keep-alive socket or on many, and does not rebuild the singleton', async () => {
    const agent = new Agent({ keepAlive: true, maxSockets: 3 });
    const names = Array.from({ length: 60 }, (_, at) => (at % 3 === 0 ? '' : `user${at}`));
    const replies = await Promise.all(names.map((name, at) => app.post(`/who?name=${name}`, { json: at % 5, agent })));
    agent.destroy();
    expect(replies.map(({ text }) => text)).toEqual(names.map((name) => name || 'nobody'));
    await until(() => events.length === 60);
    expect(events).toContain('request of user59 done');
    await app.context.publishEvent(new Item('tea'));
    expect(events.slice(60)).toEqual(['heard of tea']);
  });

  test('survives slowly chunked and multipart bodies', async () => {
    const head = (path: string, type: string): string =>
      `POST ${path}?name=Ada HTTP/1.1\r\nHost: x\r\nConnection: close\r\nContent-Type: ${type}\r\nTransfer-Encoding: chunked\r\n\r\n`;
    const chunks = (...texts: string[]): string[] =>
      [...texts, ''].map((text) => `${text.length.toString(16)}\r\n${text}\r\n`);
    expect(await app.raw(head('/who', 'application/json'), ...chunks(' ', '1', ' '))).toMatch(/\r\n\r\nAda$/);
    const parts = chunks('--b\r\nContent-Disposition: form-data; name="title"\r\n\r\nHel', 'lo\r\n--b', '--\r\n');
    expect(await app.raw(head('/who/form', 'multipart/form-data; boundary=b'), ...parts)).toMatch(/\r\n\r\nAda Hello$/);
  });

  test('leaves a singleton that uses it with its schedule', async () => {
    let built = 0;
    @RestController()
    @EnableScheduling()
    class Ticking {
      private ticks = 0;

      constructor(private readonly caller: Caller) {
        built++;
      }

      @Scheduled({ fixedDelay: 5 }) tick() {
        this.ticks++;
      }

      @GetMapping('/who/ticks') read() {
        return { name: this.caller.name, ticks: this.ticks };
      }
    }
    const ticking = await serve([Caller, Identify, Ticking]);
    const first = (await ticking.get('/who/ticks?name=Ada')).json;
    await until(() => ticking.context.getBean(Ticking)['ticks'] > Number(first['ticks']));
    const second = (await ticking.get('/who/ticks?name=Bob')).json;
    await ticking.context.close();
    expect([first['name'], second['name'], built, ticking.logged]).toEqual(['Ada', 'Bob', 1, []]);
    expect(second['ticks']).toBeGreaterThan(Number(first['ticks']));
  });

  test('refuses work that outlives its request', async () => {
    await app.get('/who/late?name=Ada');
    await until(() => events.some((event) => /not active/.test(event)));
    expect(events.join()).toContain('Its request has ended');
  });
});
