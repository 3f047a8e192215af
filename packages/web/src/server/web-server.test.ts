import { once } from 'node:events';
import { Agent } from 'node:http';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, beforeEach, describe, expect, test } from '@jest/globals';
import { Component, PreDestroy, Scope } from '@vernal/context';
import { ContextSlot } from '@vernal/core/internal';
import { WebSocket } from 'ws';
import { type App, gate, serve, until } from '../app.fixture.js';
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
  type WebMvcConfigurer,
  WebServer,
  type WebSocketHandler,
  type WebSocketHandlerRegistry,
  type WebSocketSession,
} from '../index.js';

const events: string[] = [];
const user = new ContextSlot<string>('user', { inheritable: true });
let release = gate();

@RestController()
class Api {
  @GetMapping('/quick') quick() {}

  @GetMapping('/slow') async slow() {
    events.push('began');
    await release.opened;
    events.push('finished');
    return 'slow';
  }

  @GetMapping('/events') async *stream() {
    yield 'first';
    await new Promise(() => undefined);
  }

  @PostMapping('/echo') echo(@RequestBody() body: string) {
    return body;
  }

  @PreDestroy() close() {
    events.push('destroyed');
  }
}

@Component()
@Scope('websocket')
class Tally {
  count = 0;

  @PreDestroy() close() {
    events.push(`tally of ${this.count} destroyed`);
  }
}

@Component()
class Chat implements WebSocketHandler, WebMvcConfigurer, Filter {
  readonly urlPatterns = ['/chat/**'];

  constructor(private readonly tally: Tally) {}

  registerWebSocketHandlers(registry: WebSocketHandlerRegistry) {
    registry.addHandler(this, '/chat/{room}', { allowedOrigins: ['https://friend.test'], protocols: ['v2', 'v1'] });
  }

  doFilter(request: Request, _: Response, chain: FilterChain) {
    const name = request.get('x-user');
    return name ? user.run(name, chain) : exchangeOf(request).sendError(401);
  }

  async handleMessage(session: WebSocketSession, message: string | Buffer) {
    if (message === 'fail') throw new Error('failed');
    if (message === 'slow') await sleep(20);
    await session.sendMessage(
      `${user.get()} in ${session.pathVariables['room']} #${++this.tally.count}: ${typeof message === 'string' ? message : 'bytes'}`,
    );
  }

  afterConnectionClosed(_: WebSocketSession, { code }: { code: number }) {
    events.push(`closed ${code}`);
  }
}

async function openSocket(
  app: App,
  headers: Record<string, string>,
  path = '/chat/lobby',
): Promise<WebSocket & { received: string[] }> {
  const socket = Object.assign(new WebSocket(`ws://127.0.0.1:${app.port}${path}`, ['v1', 'v2'], { headers }), {
    received: [] as string[],
  });
  socket.on('message', (data) => socket.received.push(String(data)));
  await once(socket, 'open');
  return socket;
}

beforeEach(() => {
  events.length = 0;
  release = gate();
});

describe('stopping', () => {
  test('closes idle connections at once, lets requests finish, and only then destroys beans', async () => {
    const app = await serve([Api]);
    const agent = new Agent({ keepAlive: true });
    const idle = connect(app.port, '127.0.0.1').resume();
    const unused = connect(app.port, '127.0.0.1').resume();
    idle.write('GET /quick HTTP/1.1\r\nHost: x\r\n\r\n');
    await once(idle, 'data');
    const slow = app.send('GET', '/slow', { agent });
    await until(() => events.includes('began'));

    const closing = app.context.close();
    await Promise.all([once(idle, 'close'), once(unused, 'close')]);
    await expect(app.get('/quick')).rejects.toThrow('ECONNREFUSED');
    expect(events).toEqual(['began']);
    release.open();
    expect((await slow).text).toBe('slow');
    await closing;
    expect(events).toEqual(['began', 'finished', 'destroyed']);
  });

  test('waits for a handler whose client has gone', async () => {
    const app = await serve([Api]);
    const socket = connect(app.port, '127.0.0.1');
    socket.write('GET /slow HTTP/1.1\r\nHost: x\r\n\r\n');
    await until(() => events.includes('began'));
    socket.destroy();
    setTimeout(release.open, 100);
    await app.context.close();
    expect(events).toEqual(['began', 'finished', 'destroyed']);
  });

  test('cuts requests off at the deadline', async () => {
    const app = await serve([Api], { server: { shutdownTimeout: 50 } });
    const slow = app.get('/slow').catch((error: Error) => error.message);
    await until(() => events.includes('began'));
    await app.context.close();
    expect([await slow, app.logged]).toEqual(['socket hang up', [expect.stringContaining('cut off')]]);
  });

  test('ends event streams and WebSockets without waiting for the deadline', async () => {
    const app = await serve([Api, Chat, Tally]);
    const stream = text(await app.open('GET', '/events'));
    await openSocket(app, { 'x-user': 'ada' });
    await app.context.close();
    expect([await stream, events, app.logged]).toEqual(['data: first\n\n', ['closed 1001', 'destroyed'], []]);
  });
});

test('a port in use is named, with what to do', async () => {
  const { port } = await serve([]);
  const second = new WebServer(() => undefined, { port, address: '127.0.0.1' });
  await expect(second.start()).rejects.toMatchObject({
    code: 'PORT_IN_USE',
    message: expect.stringContaining(`Port ${port}`),
  });
});

test('slow and oversized heads, and slow bodies, are refused', async () => {
  const app = await serve([Api], { server: { headersTimeout: 200, requestTimeout: 400 } });
  const [head, body] = await Promise.all([
    app.raw('GET /quick HTTP/1.1\r\nHost: x\r\n'),
    app.raw('POST /echo HTTP/1.1\r\nHost: x\r\nContent-Length: 10\r\n\r\nhalf'),
  ]);
  expect([head, body]).toEqual([expect.stringContaining('408'), expect.stringContaining('408')]);
  expect((await app.get('/quick', { big: 'x'.repeat(20_000) })).status).toBe(431);
  expect(app.logged).toEqual([]);
});

test('a connection serves pipelined requests, with bodies that nothing reads too, and is closed when idle', async () => {
  const app = await serve([Api], { server: { keepAliveTimeout: 100 } });
  const bare = 'GET /quick HTTP/1.1\r\nHost: x\r\n\r\n';
  const unread = `GET /quick HTTP/1.1\r\nHost: x\r\nContent-Length: 200000\r\n\r\n${'x'.repeat(200_000)}`;
  const received = await app.raw(bare + bare + unread + bare);
  expect(received.match(/HTTP\/1.1 200/g)).toHaveLength(4);
});

describe('a WebSocket', () => {
  let app: App;
  beforeAll(async () => {
    app = await serve([Api, Chat, Tally], { limits: { maxMessageSize: '1KB' } });
  });

  test('has its own beans and the identity of its handshake, and is served in order', async () => {
    const [ada, bo] = await Promise.all([openSocket(app, { 'x-user': 'ada' }), openSocket(app, { 'x-user': 'bo' })]);
    for (const message of ['slow', Buffer.from([1])]) ada.send(message);
    bo.send('hi');
    await until(() => ada.received.length + bo.received.length === 3);
    expect([ada.protocol, ...ada.received, ...bo.received]).toEqual([
      'v2',
      'ada in lobby #1: slow',
      'ada in lobby #2: bytes',
      'bo in lobby #1: hi',
    ]);
    ada.close(1000);
    await until(() => events.length === 2);
    expect(events).toEqual(['closed 1000', 'tally of 2 destroyed']);
    bo.close();
  });

  test('passes the filters, and is refused from a foreign origin', async () => {
    await expect(openSocket(app, {})).rejects.toThrow('401');
    await expect(openSocket(app, { 'x-user': 'ada', origin: 'https://evil.test' })).rejects.toThrow('403');
    await expect(openSocket(app, {}, '/quick')).rejects.toThrow('404');
    for (const origin of ['https://friend.test', `http://127.0.0.1:${app.port}`])
      (await openSocket(app, { 'x-user': 'ada', origin })).close();
    expect((await app.get('/chat/lobby', { 'x-user': 'ada' })).status).toBe(426);
  });

  test.each([
    ['fail', 1011],
    ['x'.repeat(1025), 1009],
  ])('is closed by a failure or an oversized message (%#)', async (message, code) => {
    const socket = await openSocket(app, { 'x-user': 'ada' });
    socket.send(message);
    expect((await once(socket, 'close'))[0]).toBe(code);
  });

  test('handler does not keep a request that asks for another upgrade from being served', async () => {
    const headers = { connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c', 'http2-settings': '' };
    expect((await app.post('/echo', { body: 'kept', headers })).text).toBe('kept');
  });
});
