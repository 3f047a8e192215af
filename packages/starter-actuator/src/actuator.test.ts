import { afterAll, afterEach, beforeAll, describe, expect, test } from '@jest/globals';
import { SpanKind, SpanStatusCode, trace } from '@opentelemetry/api';
import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-node';
import { Cacheable, EnableCaching } from '@vernal/aop';
import { startApplication } from '@vernal/boot/internal';
import { type ApplicationContext, Bean, Component, Configuration, type Logger, Order } from '@vernal/context';
import {
  createDataSource,
  type DataSource,
  DataSourceTransactionManager,
  JdbcTemplate,
  TransactionTemplate,
} from '@vernal/jdbc';
import {
  type Filter,
  type FilterChain,
  GetMapping,
  PathVariable,
  type Request,
  type Response,
  ResponseStatusError,
  RestController,
  WebServer,
} from '@vernal/web';
import { Counter, type Registry } from 'prom-client';
import { ActuatorAutoConfiguration } from './auto-configuration.js';
import type { Health, HealthIndicator, InfoContributor } from './index.js';

@Configuration()
@EnableCaching()
class Storage {
  @Bean() dataSource(): DataSource {
    return createDataSource('sqlite::memory:');
  }
}

@RestController()
class Books {
  slow: { entered(): void; release: Promise<void> } | undefined;

  constructor(
    private readonly dataSource: DataSource,
    readonly logger: Logger,
  ) {}

  @GetMapping('/books/{id}') find(@PathVariable() id: number) {
    return this.title(id);
  }

  @Cacheable('titles') async title(id: number) {
    return `Book ${id}`;
  }

  @GetMapping('/lend') async lend() {
    const jdbc = new JdbcTemplate(this.dataSource);
    await new TransactionTemplate(new DataSourceTransactionManager(this.dataSource)).execute(async () => {
      await jdbc.queryForValue('select ?', ['private']);
      await trace
        .getTracer('books')
        .startActiveSpan('own', (span) => jdbc.execute('delete from missing').finally(() => span.end()));
    });
  }

  @GetMapping('/slow') async wait() {
    this.slow!.entered();
    await this.slow!.release;
    return 'done';
  }
}

@Component()
class PrinterHealthIndicator implements HealthIndicator, InfoContributor {
  calls = 0;
  answer: () => Health | Promise<Health> = () => ({ status: 'UP', details: { paper: 3 } });

  health() {
    this.calls++;
    return this.answer();
  }

  contribute() {
    return { printer: 'laser' };
  }
}

@Component()
@Order(0)
class Guard implements Filter {
  doFilter(request: Request, _: Response, chain: FilterChain) {
    if (request.url.endsWith('/beans') && !request.headers.authorization) throw new ResponseStatusError(401);
    return chain();
  }
}

const contexts: ApplicationContext[] = [];
afterEach(async () => {
  for (const context of contexts.splice(0)) await context.close();
});

async function start(properties: Record<string, string | number> = {}) {
  const context = await startApplication([Storage, Books, PrinterHealthIndicator, Guard, ActuatorAutoConfiguration], {
    properties: { 'server.port': 0, 'server.address': '127.0.0.1', ...properties },
    starterFilter: (name) => name === '@vernal/starter-web',
    logWriter: () => {},
  });
  contexts.push(context);
  const at = (server: WebServer) => {
    const origin = `http://127.0.0.1:${server.port}`;
    return async (path: string, init?: RequestInit) => {
      const response = await fetch(origin + path, init);
      const text = await response.text();
      return {
        status: response.status,
        body: response.headers.get('content-type')?.includes('json') ? JSON.parse(text) : text,
      };
    };
  };
  return { context, get: at(context.getBean(WebServer)), at, printer: context.getBean(PrinterHealthIndicator) };
}

const ALL = { 'management.endpoints.web.exposure.include': '*' };

describe('health', () => {
  test('is all that is served by default, and tells only its status', async () => {
    const { get } = await start();
    expect(await get('/actuator/health')).toEqual({ status: 200, body: { status: 'UP' } });
    expect((await get('/actuator')).body).toEqual({ _links: { health: { href: '/actuator/health' } } });
    for (const path of ['env', 'info', 'prometheus', 'loggers', 'conditions', 'mappings', 'health/db', 'constructor']) {
      expect([path, (await get(`/actuator/${path}`)).status]).toEqual([path, 404]);
    }
    expect((await get('/actuator/health', { method: 'DELETE' })).status).toBe(405);
  });

  test('follows the database and each indicator, which liveness does not', async () => {
    const { get, printer, context } = await start({
      'management.endpoint.health.show-details': 'always',
      'management.endpoint.health.group.storage.include': 'db',
    });
    const statuses = (...groups: string[]) =>
      Promise.all(groups.map(async (group) => (await get(`/actuator/health/${group}`)).status));
    expect((await get('/actuator/health')).body.components).toMatchObject({
      db: { status: 'UP', details: { database: 'sqlite' } },
      printer: { status: 'UP', details: { paper: 3 } },
    });
    printer.answer = () => Promise.reject(new Error('jammed'));
    expect(await get('/actuator/health/printer')).toEqual({
      status: 503,
      body: { status: 'DOWN', details: { error: 'jammed' } },
    });
    expect(await statuses('liveness', 'readiness', 'storage')).toEqual([200, 503, 200]);
    await context.getBean<DataSource>('dataSource').close();
    expect(await statuses('liveness', 'storage')).toEqual([200, 503]);
  });

  test('counts an indicator that never answers as down', async () => {
    const { get, printer } = await start({ 'management.endpoint.health.timeout': '20ms' });
    printer.answer = () => new Promise(() => {});
    expect(await get('/actuator/health')).toEqual({ status: 503, body: { status: 'DOWN' } });
  });

  test.each([
    [{ 'management.endpoint.health.group.readiness.include': 'prnter' }, "'prnter', which is no health indicator"],
    [{ 'management.endpoints.web.exposure.include': 'helth' }, 'management.endpoints.web.exposure.include'],
  ])('refuses %j', async (properties, message) => {
    await expect(start(properties)).rejects.toThrow(message);
  });
});

test('on a port of its own, it is guarded, hides the application, and refuses traffic while that drains', async () => {
  const { context, get, at } = await start({
    ...ALL,
    'management.server.port': 0,
    'server.servlet.context-path': '/shop',
  });
  const manage = at(context.getBean<WebServer>('managementServer'));
  expect((await get('/shop/actuator/health')).status).toBe(404);
  const paths = ['/actuator/health/readiness', '/actuator/beans', '/books/1', '/actuator/books/1'];
  expect(await Promise.all(paths.map(async (path) => (await manage(path)).status))).toEqual([200, 401, 404, 404]);

  let release!: () => void;
  const entered = new Promise<void>(
    (resolve) => (context.getBean(Books).slow = { entered: resolve, release: new Promise((done) => (release = done)) }),
  );
  const slow = get('/shop/slow');
  await entered;
  const closed = context.close();
  expect(await manage('/actuator/health/readiness')).toEqual({ status: 503, body: { status: 'OUT_OF_SERVICE' } });
  expect((await manage('/actuator/health/liveness')).status).toBe(200);
  release();
  expect((await slow).body).toBe('done');
  await closed;
});

test('a management port that is in use is reported with its own key', async () => {
  const { port } = (await start()).context.getBean(WebServer);
  await expect(start({ 'management.server.port': port })).rejects.toThrow('set management.server.port to another');
});

test("metrics count requests by pattern, and show the pool, the caches and the application's own", async () => {
  const { get, context } = await start(ALL);
  new Counter({ name: 'loans_total', help: 'Loans', registers: [context.getBean<Registry>('prometheusRegistry')] }).inc(
    2,
  );
  for (const path of ['/books/1', '/books/1', '/books/2', '/books/x', '/nowhere', '/actuator/health']) await get(path);
  const lines = (await get('/actuator/prometheus')).body.split('\n');
  expect(lines).toEqual(
    expect.arrayContaining([
      'http_server_requests_seconds_count{method="GET",uri="/books/{id}",status="200",outcome="SUCCESS"} 3',
      'http_server_requests_seconds_count{method="GET",uri="/books/{id}",status="400",outcome="CLIENT_ERROR"} 1',
      'http_server_requests_seconds_count{method="GET",uri="NOT_FOUND",status="404",outcome="CLIENT_ERROR"} 1',
      'http_server_requests_seconds_count{method="GET",uri="/actuator/health",status="200",outcome="SUCCESS"} 1',
      'jdbc_connections_max{name="dataSource"} 1',
      'cache_gets_total{cache="titles",result="hit"} 1',
      'cache_gets_total{cache="titles",result="miss"} 2',
      'loans_total 2',
    ]),
  );
});

test('info, beans, mappings and conditions describe the application', async () => {
  const { get } = await start({ ...ALL, 'info.app.version': '1.2', 'management.endpoints.web.base-path': '/ops' });
  expect((await get('/ops/info')).body).toMatchObject({ app: { version: '1.2' }, printer: 'laser' });
  const { beans } = (await get('/ops/beans', { headers: { authorization: 'yes' } })).body;
  expect(beans.books).toMatchObject({ type: 'Books', scope: 'singleton', dependencies: ['dataSource'] });
  expect((await get('/ops/mappings')).body.mappings).toContainEqual(
    expect.objectContaining({ pattern: '/books/{id}', handler: 'Books.find' }),
  );
  expect((await get('/ops/conditions')).body.positiveMatches).toHaveProperty([
    'ActuatorAutoConfiguration#prometheusRegistry',
  ]);
});

test.each([
  ['never', ['******', '******', '******', '******']],
  ['always', ['Bern', '******', '******', '${db.password}']],
])('env with show-values=%s masks what it must', async (show, expected) => {
  const own = {
    city: 'Bern',
    'db.password': 'hunter2',
    'db.link': 'postgres://ada:hunter2@db/shop',
    copy: '${db.password}',
  };
  const { get } = await start({ ...ALL, ...own, 'management.endpoint.env.show-values': show });
  const { properties } = (await get('/actuator/env')).body.propertySources[0];
  expect(Object.keys(own).map((key) => properties[key].value)).toEqual(expected);
  const relaxed = await get('/actuator/env/db.pa-ssword');
  expect([relaxed.status, JSON.stringify(relaxed.body).includes('hunter2')]).toEqual([200, false]);
});

test('loggers can be read and changed', async () => {
  const { get, context } = await start(ALL);
  const post = async (body: string, type = 'application/json') =>
    (await get('/actuator/loggers/Books', { method: 'POST', body, headers: { 'content-type': type } })).status;
  const { logger } = context.getBean(Books);
  expect([await post('{"configuredLevel":"DEBUG"}'), logger.isEnabled('debug')]).toEqual([204, true]);
  expect((await get('/actuator/loggers')).body.loggers.Books).toEqual({
    configuredLevel: 'DEBUG',
    effectiveLevel: 'DEBUG',
  });
  const refused = [
    await post('{"configuredLevel":"LOUD"}'),
    await post('{"level":"INFO"}'),
    await post('{'),
    await post('{}', 'text/plain'),
    await post(' '.repeat(2000)),
  ];
  expect(refused).toEqual([400, 400, 400, 415, 413]);
  expect([await post('{}'), logger.isEnabled('debug')]).toEqual([204, false]);
});

describe('with an OpenTelemetry SDK', () => {
  const exporter = new InMemorySpanExporter();
  const provider = new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });
  beforeAll(() => provider.register());
  afterAll(() => provider.shutdown());

  test("a request, its transaction and its queries nest in the caller's trace", async () => {
    const { get, context } = await start();
    const traceId = 'ab'.repeat(16);
    await get('/lend', { headers: { traceparent: `00-${traceId}-${'cd'.repeat(8)}-01` } });
    await context.close();
    await provider.forceFlush();
    const spans = exporter.getFinishedSpans().filter((span) => span.spanContext().traceId === traceId);
    const nameOf = (id?: string) => spans.find((span) => span.spanContext().spanId === id)?.name;
    expect(
      spans.map((span) => [
        span.name,
        nameOf(span.parentSpanContext?.spanId),
        span.status.code === SpanStatusCode.ERROR,
      ]),
    ).toEqual([
      ['SELECT', 'transaction', false],
      ['DELETE', 'own', true],
      ['own', 'GET /lend', false],
      ['transaction', 'GET /lend', true],
      ['GET /lend', undefined, true],
    ]);
    expect(spans.at(-1)).toMatchObject({
      kind: SpanKind.SERVER,
      attributes: { 'http.route': '/lend', 'http.response.status_code': 500 },
    });
    expect(spans[0]!.attributes['db.query.text']).toBe('select ?');
  });
});
