import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { beforeAll, describe, expect, test } from '@jest/globals';
import {
  AnnotationConfigApplicationContext,
  Bean,
  Component,
  Configuration,
  createAnnotation,
  Scope,
  Service,
} from '@vernal/context';
import express from 'express';
import { type App, Client, folderWith, planFault, serve } from '../app.fixture.js';
import {
  type BindingResult,
  DeleteMapping,
  Dispatcher,
  EnableWebMvc,
  EnableWebScopes,
  ExceptionHandler,
  GetMapping,
  type HttpRequestHandler,
  InternalResourceViewResolver,
  ModelAndView,
  PathVariable,
  PostMapping,
  type Request,
  RequestBody,
  RequestMapping,
  RequestParam,
  type Response,
  RestController,
  SimpleUrlHandlerMapping,
} from '../index.js';

@RestController()
@RequestMapping(['/users', '/${people.path:people}'])
class Users {
  @GetMapping('/{id}') one(@PathVariable() id: string) {
    return `user ${id}`;
  }

  @GetMapping('/me') me() {
    return 'me';
  }

  @DeleteMapping('/{id}') remove() {}

  @PostMapping() create(@RequestBody() user: { name: string }) {
    return user;
  }
}

@RestController()
@RequestMapping('/admins')
class Admins extends Users {
  override me() {
    return 'admin';
  }
}

@RestController()
class Conditions {
  @GetMapping('/report') plain() {
    return 'plain';
  }

  @GetMapping({ path: '/report', params: ['full', '!draft'] }) full() {
    return 'full';
  }

  @GetMapping({ path: '/report', headers: 'X-Version=2' }) second() {
    return 'second';
  }

  @GetMapping({ path: '/export', produces: 'application/json' }) json() {
    return [1];
  }

  @GetMapping({ path: '/export', produces: 'text/csv' }) csv() {
    return '1';
  }

  @PostMapping({ path: '/import', consumes: 'text/*' }) anyText() {
    return 'text';
  }

  @PostMapping({ path: '/import', consumes: 'text/csv' }) fromCsv() {
    return 'csv';
  }

  @PostMapping({ path: '/wizard', params: 'action=next' }) next(name: string) {
    return `next ${name}`;
  }

  @GetMapping('/tie/{a}/x') left() {}
  @GetMapping('/tie/x/{b}') right() {}
}

let app: App;
beforeAll(async () => {
  app = await serve([Users, Admins, Conditions]);
});

test('a literal beats a variable, whichever is declared first', async () => {
  @RestController()
  class Reversed {
    @GetMapping('/users/me') me() {
      return 'me';
    }

    @GetMapping('/users/{id}') one() {
      return 'user';
    }
  }
  for (const served of [app, await serve([Reversed])]) expect((await served.get('/users/me')).text).toBe('me');
  expect((await app.get('/people/a%20b')).text).toBe('user a b');
});

test('two identical mappings stop the start, even with other names for their variables', async () => {
  @RestController()
  class Twin {
    @RequestMapping({ path: '/users/{key}', method: ['GET', 'PUT'] }) find() {}
  }
  expect(await planFault(Users, Twin)).toMatch(
    /Two handlers are mapped to GET \/users\/\{key\}[^]*Users\.one\(\)[^]*Twin\.find\(\)/,
  );
});

test('a mapping that nothing would serve stops the start', async () => {
  await expect(new AnnotationConfigApplicationContext(Users).refresh()).rejects.toThrow(/@EnableWebMvc/);
});

test('a request that two handlers match equally well is an error that names both', async () => {
  expect((await app.get('/tie/x/x')).status).toBe(500);
  expect(app.logged.pop()).toMatch(/Conditions\.right[^]*Conditions\.left/);
});

test('a method or a router that no request could reach is warned of', async () => {
  @Configuration()
  class Forgotten {
    find(@PathVariable() id: number) {}
    @ExceptionHandler() failed(error: Error) {}

    @Bean() router(): express.Router {
      return express.Router();
    }
  }
  const { logged } = await serve([Forgotten]);
  expect(logged.join()).toMatch(
    /it has no mapping[^]*Forgotten\.find[^]*not a @ControllerAdvice[^]*'router' is never run/,
  );
});

test('the plan reports every handler that could not get its arguments, with its place', async () => {
  const Tenant = createAnnotation('Tenant', { targets: ['parameter'] });

  @RestController()
  class Broken {
    @GetMapping('/a/{key}') a(@PathVariable() id: number) {}
    @GetMapping('/b') b(@Tenant() tenant: string) {}
    @GetMapping('/c') c(result: BindingResult) {}
    @GetMapping('/d') d(@RequestParam() owner: { name: string }) {}
    @GetMapping('/e') e(@RequestParam({ defaultValue: 'ten' }) size: number) {}
    @GetMapping('/f/{') f() {}
  }
  const message = await planFault(Broken);
  for (const problem of [
    'no variable {id}',
    'which nothing supplies',
    'straight after',
    'cannot be read from text',
    "default 'ten'",
    'not closed',
  ]) {
    expect(message).toContain(problem);
  }
  expect(message).toMatch(/Broken\.a\(\) +src\/mapping\/mapping\.test\.ts:\d+/);
});

test('a subclass inherits routes, and leaves its parent as it was', async () => {
  expect([(await app.get('/admins/me')).text, (await app.get('/admins/7')).text]).toEqual(['admin', 'user 7']);
});

test('HEAD and OPTIONS are automatic, and a wrong method is a 405', async () => {
  expect(await app.send('HEAD', '/users/7')).toMatchObject({
    status: 200,
    text: '',
    headers: { 'content-length': '6' },
  });
  const allow = 'GET, HEAD, DELETE, OPTIONS';
  expect(await app.send('OPTIONS', '/users/7')).toMatchObject({ status: 200, headers: { allow } });
  expect(await app.send('PUT', '/users/7')).toMatchObject({ status: 405, headers: { allow } });
  for (const path of ['/users/7/', '/USERS/7', '/nowhere'])
    expect((await app.get(path)).json).toMatchObject({ status: 404, instance: path });
});

test('the most specific conditions win', async () => {
  const texts = [
    app.get('/report'),
    app.get('/report?full'),
    app.get('/report?full&draft'),
    app.get('/report', { 'x-version': '2' }),
  ];
  expect((await Promise.all(texts)).map(({ text }) => text)).toEqual(['plain', 'full', 'plain', 'second']);
  expect((await app.post('/import', { body: 'a', headers: { 'content-type': 'text/csv' } })).text).toBe('csv');
  expect((await app.post('/import', { body: 'a', headers: { 'content-type': 'text/plain' } })).text).toBe('text');
  expect((await app.post('/wizard', { form: { action: 'next', name: 'Ada' } })).text).toBe('next Ada');
});

test('Accept chooses among what is produced', async () => {
  expect((await app.get('/export')).json).toEqual([1]);
  expect((await app.get('/export', { accept: 'application/json;q=0.2, text/*' })).headers['content-type']).toBe(
    'text/csv; charset=utf-8',
  );
});

test('unmet conditions are a 406, a 415 or a 400', async () => {
  expect((await app.get('/export', { accept: 'image/png' })).status).toBe(406);
  expect((await app.post('/users', { json: { name: 'a' }, headers: { accept: 'application/xml' } })).status).toBe(406);
  expect(await app.post('/import', { json: {} })).toMatchObject({
    status: 415,
    headers: { accept: 'text/*, text/csv' },
  });
  expect((await app.post('/wizard', { form: { action: 'back' } })).json).toMatchObject({
    status: 400,
    detail: expect.stringContaining('action=next'),
  });
});

test('a target may be an absolute URL, but must be a path', async () => {
  expect((await app.get('http://example.test/users/me')).text).toBe('me');
  expect((await app.get('/users/me#top')).status).toBe(400);
});

test('a context path comes before every URL', async () => {
  const shop = await serve([Users], { contextPath: '/shop' });
  const statuses = await Promise.all(
    ['/shop/users/me', '/users/me', '/shopping/users/me'].map(async (path) => (await shop.get(path)).status),
  );
  expect(statuses).toEqual([200, 404, 404]);
});

describe('handler mappings', () => {
  const templates = folderWith({ 'hello.eta': 'Hello, <%= it.name %>' });

  class Greeter implements HttpRequestHandler {
    handleRequest(request: Request): ModelAndView {
      return new ModelAndView('hello', { name: request.query['name'] });
    }
  }

  test('find handlers by bean name and by pattern', async () => {
    @Configuration()
    class Beans {
      @Bean('/hello.htm') greeter(): Greeter {
        return new Greeter();
      }

      @Bean() mapping(): SimpleUrlHandlerMapping {
        const direct = { handleRequest: (_: Request, response: Response) => void response.json('direct') };
        return new SimpleUrlHandlerMapping({ '/greet/**': '/hello.htm', '/greet/direct': direct });
      }

      @Bean() views(): InternalResourceViewResolver {
        return new InternalResourceViewResolver({ prefix: templates });
      }
    }
    const mapped = await serve([Beans]);
    const replies = await Promise.all(
      ['/hello.htm?name=Ada', '/greet/a/b?name=Bo', '/greet/direct'].map((path) => mapped.get(path)),
    );
    expect(replies.map(({ text }) => text)).toEqual(['Hello, Ada', 'Hello, Bo', '"direct"']);
  });

  test('refuse a bean that cannot handle requests', async () => {
    @Component('/broken')
    class NoHandler {}
    await expect(serve([NoHandler])).rejects.toThrow(/\/broken.*no handleRequest/);
  });
});

test('controllers can be mounted in an existing Express app', async () => {
  @Configuration()
  @EnableWebMvc()
  class Web {}
  await using context = new AnnotationConfigApplicationContext(Web, Users);
  await context.refresh();
  const host = express().use(express.json()).use('/v2', context.getBean(Dispatcher).middleware);
  host.all('/v2/*rest', (request, response) => void response.send(`host ${request.method} ${request.url}`));
  const server = host.listen(0, '127.0.0.1');
  await once(server, 'listening');
  const client = new Client((server.address() as AddressInfo).port);
  try {
    expect((await client.post('/v2/users', { json: { name: 'Ada', isAdmin: true } })).json).toEqual({ name: 'Ada' });
    expect((await client.post('/v2/users', { json: {} })).json).toMatchObject({ status: 400, instance: '/v2/users' });
    expect((await client.get('/v2/legacy')).text).toBe('host GET /v2/legacy');
    expect((await client.send('PUT', '/v2/users/1')).text).toBe('host PUT /v2/users/1');
  } finally {
    server.close();
  }
});

test('a web context can be the child of a root context, and use its scoped beans', async () => {
  @Service()
  @Scope('session')
  @EnableWebScopes()
  class Visits {
    count = 0;
  }

  @RestController()
  class Counter {
    constructor(private readonly visits: Visits) {}

    @GetMapping('/count') count() {
      return ++this.visits.count;
    }
  }
  await using parent = new AnnotationConfigApplicationContext(Visits);
  await parent.refresh();
  const child = await serve([Counter], { parent });
  const browser = child.browser();
  expect([(await browser.get('/count')).json, (await browser.get('/count')).json]).toEqual([1, 2]);
  await child.context.close();
});
