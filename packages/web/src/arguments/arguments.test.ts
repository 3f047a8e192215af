import { readdirSync } from 'node:fs';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { Component, createAnnotation, type ParameterModel } from '@vernal/context';
import { Min, NotBlank, Size } from '@vernal/validation';
import { type App, folderWith, serve, until } from '../app.fixture.js';
import {
  type BindingResult,
  type Converter,
  CookieValue,
  type DataBinder,
  GetMapping,
  type HandlerMethodArgumentResolver,
  InitBinder,
  type Locale,
  ModelAttribute,
  type MultipartFile,
  PatchMapping,
  PathVariable,
  PostMapping,
  type Request,
  RequestBody,
  RequestHeader,
  RequestParam,
  RequestPart,
  RestController,
  type WebExchange,
} from '../index.js';

interface NewOwner {
  name: string;
  born?: Date;
  pets: { name: string; kind: 'cat' | 'dog' }[];
}

class Money {
  constructor(readonly cents: number) {}
}

class Signup {
  @NotBlank() @Size({ max: 8 }) name!: string;
  age?: number;
  news = true;
  tags: string[] = [];
  address?: { city: string };
  pets: { name: string }[] = [];
  private isAdmin = false;
}

class SignupForm extends Signup {
  photo?: MultipartFile;
}

const Tenant = createAnnotation('Tenant', { targets: ['parameter'] });

const evenSchema = {
  '~standard': {
    version: 1,
    vendor: 'test',
    validate: async (value: unknown) =>
      Number(value) % 2 === 0 ? { value } : { issues: [{ message: 'must be even' }] },
  },
};

@Component()
class MoneyConverter implements Converter<string, Money> {
  convert(text: string): Money | undefined {
    return /^\d+\.\d\d$/.test(text) ? new Money(Number(text.replace('.', ''))) : undefined;
  }
}

@Component()
class TenantResolver implements HandlerMethodArgumentResolver {
  supportsParameter(parameter: ParameterModel): boolean {
    return parameter.annotations.has(Tenant);
  }

  async resolveArgument(_: ParameterModel, exchange: WebExchange): Promise<unknown> {
    return exchange.request.hostname;
  }
}

@RestController()
class Api {
  @GetMapping('/values/{id}')
  values(
    @PathVariable() @Min(1) id: number,
    @RequestParam() verbose = true,
    @RequestParam('tag') tags?: string[],
    @RequestParam({ defaultValue: '20' }) size?: number,
    @RequestHeader() userAgent?: string,
    @CookieValue() visits?: number,
  ) {
    return { id, verbose, tags, size, userAgent, visits };
  }

  @GetMapping('/plain') plain(q: string, price?: Money) {
    return { q, cents: price?.cents };
  }

  @GetMapping('/list') list(ids: number[]) {
    return ids;
  }

  @GetMapping('/all') all(@RequestParam() all: Record<string, string>) {
    return all;
  }

  @GetMapping('/context') context(@Tenant() tenant: string, locale: Locale, request: Request) {
    return { tenant, language: locale.language, query: request.query, ip: request.ip };
  }

  @PostMapping('/owners') create(@RequestBody() owner: NewOwner) {
    return { owner, born: owner.born?.getUTCFullYear(), polluted: 'isAdmin' in owner };
  }

  @PatchMapping('/owners') update(@RequestBody() changes: Partial<NewOwner>) {
    return Object.keys(changes);
  }

  @PostMapping('/even') even(@RequestBody(evenSchema) value: number) {
    return { value };
  }

  @PostMapping('/text') text(@RequestBody() text?: string) {
    return { text };
  }

  @PostMapping('/bytes') bytes(@RequestBody() bytes: Buffer) {
    return [...bytes];
  }

  @PostMapping('/signup') signup(@ModelAttribute() signup: SignupForm) {
    return { ...signup, photo: signup.photo?.originalFilename };
  }

  @PostMapping('/upload')
  async upload(
    @RequestPart() file: MultipartFile,
    @RequestPart() meta?: { pages: number },
    @RequestParam() title?: string,
  ) {
    if (title === 'fail') throw new Error('after the upload');
    return {
      name: file.originalFilename,
      size: file.size,
      head: String((await file.getBytes()).subarray(0, 5)),
      meta,
      title,
    };
  }
}

@RestController()
class Checked {
  @InitBinder('signup') rules(binder: DataBinder) {
    binder.setDisallowedFields('age').addValidators({
      validate: async (signup: Signup, errors) =>
        void (signup.name === 'root' && errors.rejectValue('name', 'taken', 'is taken')),
    });
  }

  @PostMapping('/checked') checked(@RequestBody() body: Signup, result: BindingResult) {
    return { age: body.age, errors: result.getFieldErrors().map(({ code }) => code) };
  }
}

const uploads = folderWith();
const JSON_BODY = { 'content-type': 'application/json' };
let app: App;

beforeAll(async () => {
  const limits = { maxFileSize: '100KB', maxRequestSize: '150KB' };
  app = await serve([Api, Checked, MoneyConverter, TenantResolver], { uploadLocation: uploads, limits });
});

function formData(entries: Record<string, string | [name: string, content: string]>): FormData {
  const data = new FormData();
  for (const [key, value] of Object.entries(entries)) {
    if (typeof value === 'string') data.append(key, value);
    else data.append(key, new Blob([value[1]]), value[0]);
  }
  return data;
}

describe('text arguments', () => {
  test('are converted by their declared types, and false binds as false', async () => {
    const reply = await app.get('/values/42?verbose=false&tag=a&tag=b', { 'user-agent': 'jest', cookie: 'visits=3' });
    expect(reply.json).toEqual({ id: 42, verbose: false, tags: ['a', 'b'], size: 20, userAgent: 'jest', visits: 3 });
    expect((await app.get('/values/1')).json).toEqual({ id: 1, verbose: true, size: 20 });
  });

  test.each([
    ['/values/abc', 'id'],
    ['/values/12px', 'id'],
    ['/values/0', 'id'],
    ['/values/9007199254740993', 'id'],
    ['/values/1?verbose=banana', 'verbose'],
    ['/list?ids=1,x', 'ids[1]'],
    ['/list?ids=1&ids=2&ids=3px', 'ids[2]'],
    ['/plain', 'q'],
    ['/plain?q=a&price=cheap', 'price'],
  ])('%s is a 400 that names %s', async (path, field) => {
    const reply = await app.get(path);
    expect(reply.headers['content-type']).toMatch(/^application\/problem\+json/);
    expect(reply.json).toMatchObject({ status: 400, title: 'Bad Request', errors: [{ field }] });
  });

  test('need no annotation, and use converters', async () => {
    expect((await app.get('/plain?q=caf%C3%A9+noir&price=1.50')).json).toEqual({ q: 'café noir', cents: 150 });
    expect((await app.get('/all?a=1&b.c=2&__proto__=3')).json).toEqual({ a: '1', 'b.c': '2' });
  });

  test('refuse escapes that spell no text, rather than change them', async () => {
    expect((await app.get('/plain?q=%FF')).status).toBe(400);
    expect((await app.get('/values/%E0%A4')).status).toBe(400);
  });

  test('come from resolvers and from the context too', async () => {
    const reply = await app.get('/context?a=1', { 'accept-language': 'de-CH, en;q=0.5' });
    expect(reply.json).toEqual({ tenant: '127.0.0.1', language: 'de', query: { a: '1' }, ip: '127.0.0.1' });
  });
});

describe('a JSON body', () => {
  test('binds only declared fields, at every depth', async () => {
    const body =
      '{"name":"Ada","born":"1815-12-10","isAdmin":true,"__proto__":{"isAdmin":true},"pets":[{"name":"Tom","kind":"cat","constructor":1}]}';
    expect((await app.post('/owners', { body, headers: JSON_BODY })).json).toEqual({
      owner: { name: 'Ada', born: '1815-12-10T00:00:00.000Z', pets: [{ name: 'Tom', kind: 'cat' }] },
      born: 1815,
      polluted: false,
    });
  });

  test('of a partial update leaves omitted fields absent', async () => {
    expect((await app.send('PATCH', '/owners', { json: { name: 'Ada' } })).json).toEqual(['name']);
  });

  test('lists each wrong field, but no more than a hundred', async () => {
    const few = await app.post('/owners', { json: { name: 1, pets: [{ name: 'Tom', kind: 'fish' }] } });
    expect(few.json['errors']).toMatchObject([{ field: 'name' }, { field: 'pets[0].kind' }]);
    const many = await app.post('/owners', { json: { name: 'Ada', pets: Array(500).fill({}) } });
    expect(many.json['errors']).toHaveLength(100);
  });

  test.each([
    ['missing', '', 400],
    ['malformed', '{"name":', 400],
    ['null', 'null', 400],
    ['not UTF-8', Buffer.from('{"name":"\xe9","pets":[]}', 'latin1'), 400],
    ['15,000 deep', '['.repeat(15_000) + ']'.repeat(15_000), 400],
    ['oversized', JSON.stringify({ name: 'x'.repeat(2 ** 20), pets: [] }), 413],
  ])('that is %s is refused', async (_, body, status) => {
    expect((await app.post('/owners', { body, headers: JSON_BODY })).json['status']).toBe(status);
    expect(
      (await app.post('/owners', { body, headers: { ...JSON_BODY, 'transfer-encoding': 'chunked' } })).status,
    ).toBe(status);
    expect(app.logged).toEqual([]);
  });

  test('that announces too much is refused before it is sent', async () => {
    const head =
      'POST /owners HTTP/1.1\r\nHost: x\r\nConnection: close\r\nContent-Type: application/json\r\nContent-Length: 99999999\r\n\r\n';
    expect(await app.raw(head)).toMatch(/^HTTP\/1.1 413/);
  });

  const text = '{"name":"Zoë €","pets":[]}';
  test.each([
    ['a BOM', Buffer.from(`\ufeff${text}`), 'application/json'],
    ['a charset', Buffer.from(text), 'Application/JSON; charset="UTF-8"'],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le'), 'application/json'],
    [
      'windows-1252',
      Buffer.from(text.replace('€', '\x80'), 'latin1'),
      'application/merge-patch+json; charset=windows-1252',
    ],
  ])('may have %s', async (_, body, type) => {
    expect((await app.post('/owners', { body, headers: { 'content-type': type } })).json['owner']).toEqual(
      JSON.parse(text),
    );
  });

  test.each<Record<string, string>>([
    { 'content-type': 'text/plain' },
    { 'content-type': 'application/json; charset=klingon' },
    { ...JSON_BODY, 'content-encoding': 'gzip' },
  ])('with %j is a 415', async (headers) => {
    expect((await app.post('/owners', { body: text, headers })).status).toBe(415);
  });

  test('can be checked by a Standard Schema', async () => {
    expect((await app.post('/even', { json: 4 })).json).toEqual({ value: 4 });
    expect((await app.post('/even', { json: 3 })).json['errors']).toMatchObject([{ message: 'must be even' }]);
  });

  test('follows @InitBinder, and reports to a BindingResult', async () => {
    expect((await app.post('/checked', { json: { name: 'root', age: 3 } })).json).toEqual({ errors: ['taken'] });
  });
});

test('a body can be taken as text or bytes', async () => {
  expect((await app.post('/text', { body: '{ as is' })).json).toEqual({ text: '{ as is' });
  expect((await app.post('/text')).json).toEqual({});
  expect((await app.post('/bytes', { body: Buffer.from([0, 255]) })).json).toEqual([0, 255]);
});

describe('a form', () => {
  test('binds as a browser sends it', async () => {
    const form = 'name=Ada&age=&tags=one&address.city=Bern&pets[0].name=Tom&isAdmin=true&__proto__.x=1';
    expect((await app.post('/signup', { form })).json).toEqual({
      name: 'Ada',
      news: false,
      tags: ['one'],
      address: { city: 'Bern' },
      pets: [{ name: 'Tom' }],
      isAdmin: false,
    });
  });

  test.each([
    ['too many parameters', `name=Ada${'&a=1'.repeat(1000)}`],
    ['too high an index', 'name=Ada&pets[1001].name=x'],
    ['a broken constraint', 'name=Wolfgang+Amadeus'],
  ])('with %s is a 400', async (_, form) => {
    expect((await app.post('/signup', { form })).status).toBe(400);
  });

  test('is not JSON', async () => {
    expect((await app.post('/signup', { json: { name: 'Ada' } })).status).toBe(415);
  });
});

describe('an upload', () => {
  const leavesNothing = (): Promise<void> => until(() => readdirSync(uploads).length === 0);

  test('reaches the handler with its fields, and is then removed', async () => {
    const multipart = formData({ title: 'Größe', meta: '{"pages":3}', file: ['../../ü.txt', 'hello'.repeat(10_000)] });
    expect((await app.post('/upload', { multipart })).json).toEqual({
      name: 'ü.txt',
      size: 50_000,
      head: 'hello',
      meta: { pages: 3 },
      title: 'Größe',
    });
    await leavesNothing();
  });

  test('binds into a form object, where an empty file input is absent', async () => {
    expect(
      (await app.post('/signup', { multipart: formData({ name: 'Ada', photo: ['a.png', 'x'] }) })).json['photo'],
    ).toBe('a.png');
    const body =
      '--b\r\nContent-Disposition: form-data; name="name"\r\n\r\nAda\r\n--b\r\nContent-Disposition: form-data; name="photo"; filename=""\r\nContent-Type: application/octet-stream\r\n\r\n\r\n--b--\r\n';
    const reply = await app.post('/signup', { body, headers: { 'content-type': 'multipart/form-data; boundary=b' } });
    expect([reply.status, reply.json['photo']]).toEqual([200, undefined]);
  });

  test.each<[string, Parameters<typeof formData>[0], number]>([
    ['exactly at the limit', { file: ['a', 'x'.repeat(102_400)] }, 200],
    ['one byte too large', { file: ['a', 'x'.repeat(102_401)] }, 413],
    ['too large together', { file: ['a', 'x'.repeat(90_000)], other: ['b', 'x'.repeat(90_000)] }, 413],
    ['missing', { title: 'none' }, 400],
    ['among too many parts', Object.fromEntries(Array.from({ length: 1001 }, (_, at) => [`f${at}`, 'x'])), 400],
    ['given to a handler that throws', { title: 'fail', file: ['a', 'x'] }, 500],
  ])('that is %s leaves no file', async (_, entries, status) => {
    expect((await app.post('/upload', { multipart: formData(entries) })).status).toBe(status);
    await leavesNothing();
  });

  const part = '--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\nhalf of a file';

  test.each(['multipart/form-data; boundary=b', 'multipart/form-data'])(
    'that is malformed is a 400 (%s)',
    async (type) => {
      expect((await app.post('/upload', { body: part, headers: { 'content-type': type } })).status).toBe(400);
      await leavesNothing();
    },
  );

  test('that the client abandons leaves no file', async () => {
    const { connect } = await import('node:net');
    const socket = connect(app.port, '127.0.0.1');
    socket.write(
      `POST /upload HTTP/1.1\r\nHost: x\r\nContent-Type: multipart/form-data; boundary=b\r\nContent-Length: 9999\r\n\r\n${part}`,
    );
    await until(() => readdirSync(uploads).length === 1);
    socket.destroy();
    await leavesNothing();
    expect(readdirSync(uploads)).toEqual([]);
  });
});
