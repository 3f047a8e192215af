import { describe, expect, it } from '@jest/globals';
import { DataSize, Duration, type TypeDescription, type TypeKey, typeOf } from '@vernal/core';
import { toType } from '@vernal/core/internal';
import fc from 'fast-check';
import { type BindingResult, createBinder, DataBinder, type FormOptions, Max, NotBlank } from '../index.js';
import { bindProperties, isTextType, prepareBinder } from '../internal.js';
import { faultsOf } from '../result/errors.fixture.js';

describe('a parameter', () => {
  const read = async (type: TypeDescription, text?: string | string[], optional = false): Promise<unknown> => {
    const result = (await prepareBinder(type, { name: 'p', optional, source: 'text' })).bindText(text);
    return result.hasErrors() ? faultsOf(result).join() : result.target;
  };

  it.each<[string | string[] | undefined, TypeDescription, unknown]>([
    ['false', typeOf<boolean>(), false],
    ['banana', typeOf<boolean>(), 'p: typeMismatch'],
    ['0', typeOf<number>(), 0],
    ['abc', typeOf<number>(), 'p: typeMismatch'],
    ['12px', typeOf<number>(), 'p: typeMismatch'],
    ['0x10', typeOf<number>(), 'p: typeMismatch'],
    [' ', typeOf<number>(), 'p: typeMismatch'],
    ['9007199254740993', typeOf<number>(), 'p: typeMismatch'],
    ['9007199254740993', typeOf<bigint>(), 9007199254740993n],
    [['1', '2'], typeOf<number>(), 'p: typeMismatch'],
    ['', typeOf<number>(), 'p: required'],
    [undefined, typeOf<number>(), 'p: required'],
    [undefined, typeOf<number | null>(), null],
    ['', typeOf<string>(), ''],
    ['a,b', typeOf<string>(), 'a,b'],
    ['1, 2', typeOf<number[]>(), [1, 2]],
    [['a,b', 'c'], typeOf<string[]>(), ['a,b', 'c']],
    ['1,x', typeOf<number[]>(), '[1]: typeMismatch'],
    ['1,,2', typeOf<number[]>(), '[1]: required'],
    ['a', typeOf<Set<string>>(), new Set(['a'])],
    ['1,true', typeOf<[number, boolean]>(), [1, true]],
    ['1,2,3', typeOf<[number, number]>(), 'p: typeMismatch'],
    ['7', typeOf<'all' | number>(), 7],
    ['ALL', typeOf<'all' | number>(), 'p: typeMismatch'],
    ['007', typeOf<string | number>(), '007'],
    ['1,2', typeOf<number | number[]>(), [1, 2]],
  ])('reads %j as case %#', async (text, type, expected) => {
    expect(await read(type, text)).toEqual(expected);
  });

  it('may be optional', async () => {
    expect(await read(typeOf<number>(), '', true)).toBeUndefined();
  });

  it('takes an object only with a conversion', async () => {
    class Isbn {
      constructor(readonly digits: string) {}
    }
    const type = typeOf<Isbn[]>();
    const isbn = {
      expected: 'an ISBN',
      is: (value: unknown) => value instanceof Isbn,
      parse: (text: string) => new Isbn(text),
    };
    const conversions = (part: TypeDescription) =>
      part.kind === 'object-type' && part.name === 'Isbn' ? isbn : undefined;
    expect([isTextType(type), isTextType(type, conversions)]).toEqual([false, true]);
    await expect(prepareBinder(type, { source: 'text', place: 'Books.find(isbn)' })).rejects.toThrow(
      'Books.find(isbn) has',
    );
    expect((await prepareBinder(type, { conversions })).bindText('1,2').target).toEqual([new Isbn('1'), new Isbn('2')]);
  });
});

describe('a form', () => {
  class Visit {
    @NotBlank() reason!: string;
    on?: Date;
  }

  class Pet {
    @NotBlank() name!: string;
    age?: number;
    neutered!: boolean;
    insured?: boolean;
    tags!: string[];
    visits: Visit[] = [];
    home?: { city: string; floor?: number };
    private id = 0;
  }

  const submit = async <T>(type: TypeKey<T>, query: string, options?: FormOptions<T>): Promise<BindingResult<T>> =>
    (await createBinder(type)).bindForm(new URLSearchParams(query), options);
  const existing = (): Pet =>
    Object.assign(new Pet(), {
      name: 'Rex',
      age: 3,
      neutered: true,
      insured: true,
      tags: ['old'],
      visits: [{ reason: 'flu' }],
    });

  it('binds as browsers send it', async () => {
    const { target } = await submit(Pet, 'name=Rex&age=&tags=a,b&home.city=&home.floor=&id=9&_csrf=x');
    expect(target).toBeInstanceOf(Pet);
    expect({ ...target }).toStrictEqual({ name: 'Rex', neutered: false, tags: ['a,b'], visits: [], id: 0 });
  });

  it('binds nested and indexed fields, and closes gaps', async () => {
    const query =
      'name=Rex&neutered=false&neutered=on&tags[]=a&tags[]=b&home[city]=Bern&visits[999].reason=b&visits[2][reason]=a&visits[2].on=2024-05-17';
    expect((await submit(Pet, query)).target).toMatchObject({
      neutered: true,
      tags: ['a', 'b'],
      home: { city: 'Bern' },
      visits: [{ reason: 'a', on: new Date('2024-05-17') }, { reason: 'b' }],
    });
  });

  it('keeps what was typed, and what was right', async () => {
    const result = await submit(Pet, 'name=&age=old&tags=a&visits[0].reason=+&home.floor=2');
    expect(faultsOf(result)).toEqual([
      'name: NotBlank',
      'age: typeMismatch',
      'home.city: required',
      'visits[0].reason: NotBlank',
    ]);
    expect(['name', 'age', 'tags[0]', 'home.floor'].map((field) => result.getFieldValue(field))).toEqual([
      '',
      'old',
      'a',
      2,
    ]);
  });

  it('changes an existing object only where the form speaks', async () => {
    const target = existing();
    const result = await submit(Pet, 'age=&visits[0].on=2024-05-17&visits[1].reason=cut', { target });
    expect(result.target).toBe(target);
    expect(target).toEqual({
      ...existing(),
      age: undefined,
      neutered: false,
      visits: [{ reason: 'flu', on: new Date('2024-05-17') }, { reason: 'cut' }],
    });
  });

  it("clears a list or an optional box by Spring's marker", async () => {
    const { target } = await submit(Pet, '_tags=1&_insured=on&_neutered=on&neutered=on', { target: existing() });
    expect(target).toMatchObject({ tags: [], insured: false, neutered: true });
  });

  it('unticks no box that a link or a rule leaves out', async () => {
    expect((await submit(Pet, '', { target: existing(), submitted: false })).target).toEqual(existing());
    const rules = new DataBinder().setAllowedFields('name');
    expect((await submit(Pet, 'name=Max&age=9', { target: existing(), rules })).target).toEqual({
      ...existing(),
      name: 'Max',
    });
  });

  it('never changes a default that instances share', async () => {
    const shared = { theme: 'light' };
    class Profile {
      settings = shared;
    }
    expect((await submit(Profile, 'settings.theme=dark')).target.settings.theme).toBe('dark');
    expect(shared.theme).toBe('light');
  });

  it('binds maps, unions and constructors', async () => {
    class Line {
      constructor(readonly count: number) {}
    }
    type Order = { lines: Map<string, Line>; pay: { by: 'card'; number: string } | { by: 'cash' } };
    const result = await submit(typeOf<Order>(), "lines['a.b'].count=2&pay.by=card&pay.number=42");
    expect(result.target).toEqual({ lines: new Map([['a.b', new Line(2)]]), pay: { by: 'card', number: '42' } });
  });

  it.each([
    ['visits[1001].reason=a', 'visits: limit'],
    ['visits[99999999999999999999].reason=a', 'visits: limit'],
    ['visits[-1].reason=a', 'visits: typeMismatch'],
    ['visits.length=9', 'visits: typeMismatch'],
    ['home=text', 'home: typeMismatch'],
    [`${'a.'.repeat(15_000)}a=1`, 'pet: limit'],
    ['a=1&'.repeat(1000), 'pet: limit'],
  ])('refuses case %#', async (query, fault) => {
    expect(faultsOf(await submit(Pet, `name=Rex&${query}`))).toEqual([fault]);
  });

  it('never throws, and never reaches a prototype, whatever the names', async () => {
    type Open = { pet?: Pet; map?: Record<string, Record<string, string>>; any?: unknown; pair?: [number, string] };
    const binder = await createBinder(typeOf<Open>());
    const step = fc.constantFrom(
      'pet',
      'map',
      'any',
      'pair',
      'visits',
      'tags',
      '0',
      '3',
      '',
      '__proto__',
      'constructor',
      'prototype',
      'polluted',
    );
    const part = step.chain((name) => fc.constantFrom(`.${name}`, `[${name}]`, `[${name}`));
    const name = fc.tuple(step, fc.array(part, { maxLength: 4 })).map(([head, rest]) => head + rest.join(''));
    fc.assert(
      fc.property(fc.array(fc.tuple(name, fc.constantFrom('', '1', 'x'))), (fields) => {
        const result = binder.bindForm(fields);
        expect(JSON.stringify(result.target ?? {})).not.toMatch(/"__proto__"|"constructor":\{"prototype"/);
        expect('polluted' in {}).toBe(false);
      }),
      { seed: 1, numRuns: 1000 },
    );
  });
});

describe('configuration properties', () => {
  class Mail {
    host!: string;
    @Max(65_535) port = 25;
    sendTimeout = Duration.of('5s');
    maxSize?: DataSize;
    mode: 'READ_ONLY' | 'READ_WRITE' = 'READ_WRITE';
    copies: string[] = ['default'];
    relays: { host: string; secure?: boolean }[] = [];
    pool = { min: 1, max: 4 };
    headers: Record<string, string> = {};
  }

  const source = (values: Record<string, string>, environment = false) => ({
    environment,
    entries: Object.entries(values).map(([key, value], index) => ({ key, value, line: index + 1 })),
  });
  const bind = (...sources: ReturnType<typeof source>[]) =>
    bindProperties<Mail, { key: string; value: string; line: number }>(toType(Mail), 'my-app.mail', sources, {
      place: 'Mail',
    });

  it('binds relaxed names, units and nested defaults', async () => {
    const bound = await bind(
      source({
        'myApp.mail.host': 'smtp',
        'my-app.mail.send_timeout': '2m',
        'my-app.mail.max-size': '10MB',
        'my-app.mail.mode': 'read-only',
        'my-app.mail.copies': 'a, b',
        'my-app.mail.relays[0].host': 'r',
        'my-app.mail.relays[0].secure': 'TRUE ',
        'my-app.mail.pool.max': '8',
        'my-app.mail.headers.X-Mailer.name': 'v',
        'my-app.mail.headers[a/b]': '',
        'other.key': 'x',
      }),
    );
    expect(bound).toEqual({
      faults: [],
      unknown: [],
      target: {
        host: 'smtp',
        port: 25,
        sendTimeout: Duration.of('2m'),
        maxSize: DataSize.of('10MB'),
        mode: 'READ_ONLY',
        copies: ['a', 'b'],
        relays: [{ host: 'r', secure: true }],
        pool: { min: 1, max: 8 },
        headers: { 'X-Mailer.name': 'v', 'a/b': '' },
      },
    });
  });

  it('overrides key by key, but takes a list from one source', async () => {
    const { target, unknown } = await bind(
      source(
        {
          MY_APP_MAIL_SEND_TIMEOUT: '1s',
          MYAPP_MAIL_RELAYS_0_HOST: 'env',
          MYAPP_MAIL_HEADERS_XA: '2',
          MYAPP_MAIL_OTHER: 'x',
        },
        true,
      ),
      source({
        'my-app.mail.host': 'file',
        'my-app.mail.send-timeout': '9s',
        'my-app.mail.relays[0].secure': 'true',
        'my-app.mail.relays[1].host': 'second',
        'my-app.mail.headers.X-A': '1',
        'my-app.mail.copies': '',
      }),
    );
    expect(target).toMatchObject({ host: 'file', sendTimeout: Duration.of('1s'), copies: [] });
    expect([target.relays, target.headers, unknown]).toEqual([[{ host: 'env' }], { 'X-A': '2' }, []]);
  });

  it('names the key and the entry of each fault, and the nearest key to an unknown one', async () => {
    const { faults, unknown } = await bind(
      source({
        'my-app.mail.port': '70000',
        'my-app.mail.sendTimeout': 'soon',
        'my-app.mail.relays[1].host': 'r',
        'my-app.mail.pool.mx': '2',
        'my-app.mail.unheard-of': '2',
      }),
    );
    expect(faults.map(({ key, entry }) => [key, entry?.line])).toEqual([
      ['my-app.mail.host', undefined],
      ['my-app.mail.send-timeout', 2],
      ['my-app.mail.relays', 3],
      ['my-app.mail.port', 1],
    ]);
    expect(unknown.map(({ entry, nearest }) => [entry.line, nearest])).toEqual([
      [4, 'my-app.mail.pool.max'],
      [5, undefined],
    ]);
  });
});
