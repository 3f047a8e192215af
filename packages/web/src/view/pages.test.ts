import { symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { Bean, Configuration, type MessageSource, ResourceBundleMessageSource } from '@vernal/context';
import { NotBlank } from '@vernal/validation';
import { type App, folderWith, serve } from '../app.fixture.js';
import {
  type BindingResult,
  Controller,
  ControllerAdvice,
  GetMapping,
  type Model,
  ModelAndView,
  ModelAttribute,
  PathVariable,
  PostMapping,
  type RedirectAttributes,
  type ResourceHandlerRegistry,
  SessionAttributes,
  type SessionStatus,
  type ViewContributor,
  type ViewControllerRegistry,
  type WebMvcConfigurer,
} from '../index.js';

const greeting = '<% layout("/layout") %>\n<%= it.msg("hello", it.name) %>';
const root = folderWith({
  'templates/layout.eta': '<main lang="<%= it.locale %>"><%~ it.body %></main>',
  'templates/hello.eta': greeting,
  'templates/bom.eta': `\ufeff${greeting.replace('\n', '\r\n')}`,
  'templates/utf16.eta': Buffer.from(`\ufeff${greeting}`, 'utf16le'),
  'templates/latin1.eta': Buffer.from('Grüße', 'latin1'),
  'templates/about.eta':
    '<%= it.site %> <%= it.url("/find", { q: "a&b" }) %> <%= it.absent %><%= it.msg("no.such") %> <%~ it.hiddenFields() %>',
  'templates/pets/form.eta':
    '<% for (const path of ["pet.name", "pet.age", "pet.born"]) { const f = it.field(path) %>[<%= f.name %>=<%= f.value %>|<%= f.errors.join() %>]<% } %>',
  'templates/pets/show.eta': '<%= it.id %>: <%= it.notice %>',
  'templates/error/4xx.eta': 'Sorry: <%= it.status %> <%= it.title %>',
  'templates/error.eta': '<%= it.broken.deeply %>',
  'templates/hello.ejs': 'EJS <%= msg("hello", name) %>',
  'secret.eta': 'secret',
  'messages.properties': 'hello=Hello, {0}!\ntypeMismatch.age=Digits, please',
  'messages_de.properties': 'hello=Hallo, {0}!\ntypeMismatch.age=Bitte Ziffern',
  'static/index.html': 'home',
  'static/css/site ü.css': 'body{}',
  'static/.env': 'secret',
  'assets/app.js': 'app',
});
symlinkSync(join(root, 'secret.eta'), join(root, 'static/link.txt'));

class Pet {
  id = 7;
  @NotBlank() name = '';
  age?: number;
  born?: Date;

  describe(): string {
    return `${this.name}, ${this.age}`;
  }
}

@Configuration()
class Setup implements WebMvcConfigurer {
  @Bean() messageSource(): MessageSource {
    return new ResourceBundleMessageSource({ basenames: [join(root, 'messages')] });
  }

  @Bean() token(): ViewContributor {
    return { getHiddenFields: () => ({ _token: '"x"' }), getViewVariables: () => ({ site: 'overridden' }) };
  }

  addViewControllers(registry: ViewControllerRegistry) {
    registry.addViewController('/start', 'redirect:/about');
  }

  addResourceHandlers(registry: ResourceHandlerRegistry) {
    registry.addResourceHandler('/assets/**', { locations: [join(root, 'assets')], maxAge: 86_400, immutable: true });
  }
}

@ControllerAdvice()
class Site {
  @ModelAttribute() async site() {
    return 'Clinic';
  }
}

@Controller()
class Pages {
  @GetMapping('/hello') hello(name: string, model: Model, view = 'hello') {
    model.addAttribute('name', name);
    return view;
  }

  @GetMapping('/about') about() {}

  @GetMapping('/gone') gone() {
    return new ModelAndView('hello', { name: 'nobody' }, 410);
  }

  @GetMapping('/away') away(to: string) {
    return `redirect:/${to}`;
  }

  @GetMapping('/pets/{id}') show(@PathVariable() id: number) {
    return 'pets/show';
  }
}

@Controller()
@SessionAttributes('pet')
class PetForm {
  @GetMapping('/pets/new') start() {
    return new ModelAndView('pets/form', { pet: Object.assign(new Pet(), { born: new Date('2020-02-29') }) });
  }

  @PostMapping('/pets/new')
  submit(@ModelAttribute() pet: Pet, result: BindingResult, status: SessionStatus, redirect: RedirectAttributes) {
    if (result.hasErrors()) return 'pets/form';
    status.setComplete();
    redirect.addAttribute('id', pet.id).addAttribute('from', 'a&b').addFlashAttribute('notice', pet.describe());
    return 'redirect:/pets/{id}';
  }
}

const options = { views: { prefix: join(root, 'templates') }, resources: { locations: [join(root, 'static')] } };
let app: App;
beforeAll(async () => {
  app = await serve([Setup, Site, Pages, PetForm], { ...options, locale: { supported: ['en', 'de'] } });
});

describe('a page', () => {
  test.each(['hello', 'bom', 'utf16'])('is rendered in its layout (%s)', async (view) => {
    const reply = await app.get(`/hello?name=Ada&view=${view}`);
    expect(reply).toMatchObject({
      text: '<main lang="en">Hello, Ada!</main>',
      headers: { 'content-type': 'text/html; charset=utf-8' },
    });
    expect(reply.headers['set-cookie']).toBeUndefined();
  });

  test('whose template is not UTF-8 fails with the reason', async () => {
    expect((await app.get('/hello?name=Ada&view=latin1')).status).toBe(500);
    expect(app.logged.pop()).toMatch(/latin1\.eta is not UTF-8/);
  });

  test("keeps a user's text as text", async () => {
    const name = encodeURIComponent('<script>{0}${1}<%= 6*7 %>');
    expect((await app.get(`/hello?name=${name}`)).text).toContain('&lt;script&gt;{0}${1}&lt;%= 6*7 %&gt;');
  });

  test.each(['../secret', 'pets/../../secret', `${root}/secret`, '<%= 6*7 %>', '@x', 'a\0'])(
    'is never named by %j',
    async (view) => {
      expect((await app.get(`/hello?name=a&view=${encodeURIComponent(view)}`)).status).toBe(500);
      expect(app.logged.pop()).toContain('No view is named');
    },
  );

  test('is named by its path by default, and has the helpers and the model of the advice', async () => {
    expect((await app.get('/about')).text).toBe(
      'Clinic /find?q=a%26b ??no.such?? <input type="hidden" name="_token" value="&quot;x&quot;">',
    );
    expect(await app.get('/gone')).toMatchObject({ status: 410, text: expect.stringContaining('nobody') });
  });

  test('can use another Express engine', async () => {
    const engine = createRequire(import.meta.url).resolve('ejs');
    const other = await serve([Setup, Pages], { views: { ...options.views, engine, suffix: '.ejs' } });
    expect((await other.get('/hello?name=<b>')).text).toBe('EJS Hello, &lt;b&gt;!');
    await expect(serve([], { views: { engine: 'no-such-engine' } })).rejects.toThrow(/npm install no-such-engine/);
  });

  test("for an error is the application's own, or a plain one if that fails", async () => {
    expect((await app.get('/nowhere', { accept: 'text/html' })).text).toBe('Sorry: 404 Not Found');
    expect((await app.get('/hello?name=a&view=none', { accept: 'text/html' })).text).toContain(
      '<h1>500 Internal Server Error</h1>',
    );
  });
});

test('the locale comes from ?lang=, then its cookie, then Accept-Language', async () => {
  const browser = app.browser();
  const greet = async (query: string, language: string): Promise<string> =>
    (await browser.get(`/hello?name=A${query}`, { 'accept-language': language })).text.replace(/<.*?>/g, '');
  expect(await greet('', 'fr, de-CH;q=0.8')).toBe('Hallo, A!');
  expect(await greet('&lang=../x', 'ja, !!')).toBe('Hello, A!');
  expect(await greet('&lang=de', 'en')).toBe('Hallo, A!');
  expect(await greet('', 'en')).toBe('Hallo, A!');
});

test('a form shows what was rejected, keeps its object in the session, and redirects with a flash', async () => {
  const browser = app.browser();
  expect((await browser.get('/pets/new')).text).toBe('[name=|][age=|][born=2020-02-29|]');
  const rejected = await browser.post('/pets/new?lang=de', { form: { name: ' ', age: '"old"' } });
  expect(rejected.text).toMatch(
    /^\[name= \|must not be blank\]\[age=&quot;old&quot;\|Bitte Ziffern\]\[born=2020-02-29\|\]$/,
  );

  const saved = await browser.post('/pets/new', { form: { name: 'Tom', age: '3' } });
  expect(saved).toMatchObject({ status: 302, headers: { location: '/pets/7?from=a%26b' } });
  expect((await browser.get('/pets/8')).text).toBe('8: ');
  expect((await browser.get('/pets/7')).text).toBe('7: Tom, 3');
  expect((await browser.get('/pets/7')).text).toBe('7: ');
  expect((await browser.post('/pets/new', { form: { name: 'Tom' } })).json['detail']).toMatch(/expired/);
});

test.each([
  ['/evil.test', '/evil.test'],
  ['\\evil.test', '/evil.test'],
  ['\t/evil.test', '/evil.test'],
  ['a\r\nSet-Cookie: x=1', '/a%0D%0ASet-Cookie:%20x=1'],
  ['{name}?q={id}', '/%7Bname%7D?q=%7Bid%7D'],
])('a redirect to /%j stays in the application', async (to, location) => {
  expect((await app.get(`/away?to=${encodeURIComponent(to)}`)).headers['location']).toBe(location);
});

test('redirects, links and the session cookie follow the context path', async () => {
  const shop = await serve([Setup, Pages, PetForm], { ...options, contextPath: '/shop' });
  expect((await shop.get('/shop/start')).headers['location']).toBe('/shop/about');
  expect((await shop.get('/shop/about')).text).toContain(' /shop/find?');
  expect((await shop.get('/shop/pets/new')).headers['set-cookie']![0]).toContain('Path=/shop;');
  expect((await shop.get('/shop')).text).toBe('home');
});

describe('a static file', () => {
  test('is served with its type, and revalidated unless it may be kept', async () => {
    const reply = await app.get('/css/site%20%C3%BC.css');
    expect(reply).toMatchObject({
      text: 'body{}',
      headers: { 'content-type': 'text/css; charset=utf-8', 'cache-control': 'no-cache' },
    });
    expect((await app.get('/css/site%20%C3%BC.css', { 'if-none-match': reply.headers.etag! })).status).toBe(304);
    expect((await app.get('/assets/app.js')).headers['cache-control']).toBe('max-age=86400, immutable');
    expect(await app.post('/index.html')).toMatchObject({ status: 405, headers: { allow: 'GET, HEAD, OPTIONS' } });
  });

  test.each([
    '/../secret.eta',
    '/%2e%2e/secret.eta',
    '/css%2f..%2f..%2fsecret.eta',
    '/css/..;/index.html',
    '//index.html',
    '/index.html/',
    '/.env',
    '/link.txt',
    '/css',
    '/a%00',
    `/${'a'.repeat(5000)}`,
  ])('is not reached by spelling %#', async (path) => {
    expect((await app.get(path)).status).toBe(404);
  });
});
