import { describe, expect, it } from '@jest/globals';
import { Duration, type TypeKey, typeOf } from '@vernal/core';
import { NeverBound } from '@vernal/core/internal';
import fc from 'fast-check';
import { z } from 'zod';
import { type BindingResult, createBinder, DataBinder, JsonIgnore, NotBlank, Size } from '../index.js';
import { bindSchema, isStandardSchema, parseJson } from '../internal.js';
import { faultsOf } from '../result/errors.fixture.js';

interface NewOwner {
  name: string;
  born?: Date;
  pets: { name: string; kind: 'cat' | 'dog' }[];
}

interface Tree {
  children: Tree[];
}

enum Level {
  Low,
  High,
}

async function bind<T>(type: TypeKey<T>, json: string, rules?: DataBinder): Promise<BindingResult<T>> {
  return (await createBinder(type, { name: 'body' })).bindJson(parseJson(json), { rules });
}

describe('declared types', () => {
  it('converts what JSON cannot write, and keeps the rest', async () => {
    type All = {
      at: Date;
      wait: Duration;
      big: bigint[];
      level: Level;
      pair: [string, number?, ...boolean[]];
      tags: Set<string>;
      byId: Map<number, string>;
      scores: Record<string, number>;
      nothing: string | null;
      extra: unknown;
    };
    const json = `{ "at": "2024-05-17T09:30:00+02:00", "wait": "90s", "big": [9007199254740993, "12", 3], "level": 1,
      "pair": ["a", 1, true], "tags": ["x"], "byId": { "7": "seven" }, "scores": { "a.b": 1 }, "nothing": null,
      "extra": { "any": [null] } }`;
    const result = await bind(typeOf<All>(), json);
    expect(faultsOf(result)).toEqual([]);
    expect(result.target).toEqual({
      at: new Date('2024-05-17T07:30:00Z'),
      wait: Duration.of('90s'),
      big: [9007199254740993n, 12n, 3n],
      level: Level.High,
      pair: ['a', 1, true],
      tags: new Set(['x']),
      byId: new Map([[7, 'seven']]),
      scores: { 'a.b': 1 },
      nothing: null,
      extra: { any: [null] },
    });
  });

  it('lists every wrong field with what it must be', async () => {
    const result = await bind(
      typeOf<NewOwner>(),
      '{ "born": "2023-02-30", "pets": [{ "name": 5, "kind": "fox" }, null] }',
    );
    expect(result.getAllErrors().map(({ field, defaultMessage }) => `${field} ${defaultMessage}`)).toEqual([
      'name is required',
      expect.stringMatching(/^born must be an ISO 8601 date/),
      'pets[0].name must be text',
      "pets[0].kind must be 'cat' or 'dog'",
      'pets[1] must be an object',
    ]);
    expect(result.getFieldValue('pets[0].kind')).toBe('fox');
  });

  it.each(['"42"', 'true', 'null', '9007199254740993', '1e400', '1e-400', '[1]'])(
    'refuses %s for a number',
    async (json) => {
      expect(faultsOf(await bind(typeOf<{ n: number }>(), `{ "n": ${json} }`))).toEqual(['n: typeMismatch']);
    },
  );

  it('refuses a rounded number in an unchecked field, but not its digits in text or in a dropped field', async () => {
    const json = '{ "a": [12345678901234567890], "b": "\\\\\\" 12345678901234567890", "c": 12345678901234567890 }';
    const result = await bind(typeOf<{ a: unknown; b: string }>(), json);
    expect(faultsOf(result)).toEqual(['a[0]: typeMismatch']);
    expect(result.target.b).toBe('\\" 12345678901234567890');
  });

  it('checks the length of a tuple and the keys of a map', async () => {
    const type = typeOf<{ pair: [number, number]; byId: Record<number, string> }>();
    const result = await bind(type, '{ "pair": [1], "byId": { "1": "a", "1.0": "b", "x": "c" } }');
    expect(faultsOf(result)).toEqual(['pair: typeMismatch', 'byId[1.0]: typeMismatch', 'byId[x]: typeMismatch']);
  });

  it('chooses the member of a union by its tag', async () => {
    const type = typeOf<({ kind: 'circle'; radius: number } | { kind: 'box'; side: number })[]>();
    expect((await bind(type, '[{ "kind": "box", "side": 1, "radius": 2 }]')).target).toEqual([
      { kind: 'box', side: 1 },
    ]);
    expect(faultsOf(await bind(type, '[{ "kind": "box" }, { "kind": "star" }, {}]'))).toEqual([
      '[0].side: required',
      '[1].kind: typeMismatch',
      '[2].kind: required',
    ]);
  });

  it('chooses the member of an untagged union that keeps the most', async () => {
    const type = typeOf<(string | number[] | { a: number } | { a: number; b: number })[]>();
    const value = ['x', [1], { a: 1 }, { a: 1, b: 2 }];
    expect((await bind(type, JSON.stringify(value))).target).toEqual(value);
  });

  it('reads each part of a recursive union a bounded number of times', async () => {
    type Chain = { next?: Chain; a: number } | { next?: Chain; b: number };
    let reads = 0;
    let value: object = {};
    for (let depth = 0; depth < 20; depth++) {
      const next = value;
      value = {
        get next() {
          reads++;
          return next;
        },
      };
    }
    expect((await createBinder(typeOf<Chain>())).bindJson(value).hasErrors()).toBe(true);
    expect(reads).toBeLessThanOrEqual(40);
  });
});

describe('what binds', () => {
  it('drops undeclared keys at every depth', async () => {
    const extra = '"isAdmin": true, "__proto__": { "isAdmin": true }, "constructor": { "prototype": { "x": 1 } }';
    const { target } = await bind(
      typeOf<NewOwner>(),
      `{ "name": "Ada", ${extra}, "pets": [{ "name": "Rex", "kind": "dog", ${extra} }] }`,
    );
    expect(JSON.stringify(target)).toBe('{"name":"Ada","pets":[{"name":"Rex","kind":"dog"}]}');
    expect('isAdmin' in target).toBe(false);
    const open = await bind(typeOf<Record<string, unknown>>(), `{ "inner": { ${extra} }, ${extra} }`);
    expect(JSON.stringify(open.target)).toBe('{"inner":{"isAdmin":true},"isAdmin":true}');
  });

  it('leaves the fields that a partial update omits absent', async () => {
    class Patch {
      name?: string;
      city?: string;
    }
    expect(Object.keys((await bind(Patch, '{ "city": "Bern" }')).target)).toEqual(['city']);
    expect(Object.keys((await bind(typeOf<Partial<NewOwner>>(), '{ "name": "Ada" }')).target)).toEqual(['name']);
  });

  it('builds real instances, through constructors and setters', async () => {
    class Money {
      constructor(
        readonly amount: number,
        @Size({ min: 3, max: 3 }) readonly currency = 'CHF',
      ) {
        if (amount < 0) throw new Error('internal detail');
      }
    }
    class Invoice {
      #title = '';
      total!: Money;
      paid = false;
      describe = (): string => this.#title;
      get title(): string {
        return this.#title;
      }
      set title(title: string) {
        this.#title = title.trim();
      }
    }
    const { target } = await bind(Invoice, '{ "title": " Vet ", "total": { "amount": 5 }, "describe": 1 }');
    expect(target.total).toStrictEqual(new Money(5));
    expect([target.describe(), target.paid]).toEqual(['Vet', false]);
    expect(faultsOf(await bind(Money, '{ "amount": 1, "currency": "francs" }'))).toEqual(['currency: Size']);
    const refused = await bind(Money, '{ "amount": -1 }');
    expect(refused.getAllErrors()).toMatchObject([{ code: 'invalid', defaultMessage: 'is not valid' }]);
  });

  @NeverBound()
  class Pet {
    @NeverBound() id!: number;
    @NotBlank() name!: string;
  }

  @NeverBound()
  class Owner {
    @NeverBound() id!: number;
    name!: string;
    address?: { city?: string; verified?: boolean };
    pets: Pet[] = [];
    @JsonIgnore() hash = 'kept';
    private role = 'user';
  }

  const OWNER = JSON.stringify({
    id: 1,
    name: 'Ada',
    address: { city: 'Bern', verified: true },
    pets: [{ id: 2, name: 'Rex' }],
    hash: 'sent',
    role: 'admin',
  });
  const untouched = { pets: [], hash: 'kept', role: 'user' };
  const address = { city: 'Bern', verified: true };

  it.each<[string[] | undefined, string[], object]>([
    [undefined, [], { name: 'Ada', address }],
    [['*'], [], { name: 'Ada', address }],
    [['id', 'role'], [], { id: 1, role: 'admin' }],
    [['address.city'], [], { address: { city: 'Bern' } }],
    [['pets'], [], { pets: [{ name: 'Rex' }] }],
    [['pets[*].id', 'pets.name'], [], { pets: [{ id: 2, name: 'Rex' }] }],
    [['*.city'], [], { address: { city: 'Bern' } }],
    [[], [], {}],
    [undefined, ['NAME', '*.verified'], { address: { city: 'Bern' } }],
    [['name', 'address'], ['address'], { name: 'Ada' }],
  ])('allowing %j and disallowing %j binds %j', async (allowed, disallowed, expected) => {
    const rules = new DataBinder().setDisallowedFields(...disallowed);
    const result = await bind(Owner, OWNER, allowed ? rules.setAllowedFields(...allowed) : rules);
    expect(faultsOf(result)).toEqual([]);
    expect(result.target).toEqual({ ...untouched, ...expected });
  });

  it("keeps a class's guards and constraints in the types that are derived from it", async () => {
    type Patch = Partial<Omit<Owner, 'address'>>;
    expect((await bind(typeOf<Patch>(), OWNER)).target).toStrictEqual({ name: 'Ada' });
    expect((await bind(typeOf<Pet & { age: number }>(), '{ "id": 1, "name": "Rex", "age": 2 }')).target).toEqual({
      name: 'Rex',
      age: 2,
    });
    expect(faultsOf(await bind(typeOf<Partial<Pet>>(), '{}'))).toEqual([]);
    expect(faultsOf(await bind(typeOf<Partial<Pet>>(), '{ "name": " " }'))).toEqual(['name: NotBlank']);
    expect(faultsOf(await bind(typeOf<Pick<Pet, 'name'>>(), '{}'))).toEqual(['name: NotBlank']);
  });

  it('applies rules to the keys of records, however a key is spelled', async () => {
    type Open = { byName: Record<string, { role?: string; age?: number }>; extra: unknown };
    const json =
      '{ "byName": { "a]b.c": { "role": "admin", "age": 1 }, "root": {} }, "extra": { "role": 1, "ok": 2 } }';
    const rules = new DataBinder().setDisallowedFields('byName[*].role', 'byName[root]', 'extra.role');
    expect((await bind(typeOf<Open>(), json, rules)).target).toEqual({
      byName: { 'a]b.c': { age: 1 } },
      extra: { ok: 2 },
    });
    const flat = await createBinder(typeOf<Record<string, string>>());
    const options = { rules: new DataBinder().setAllowedFields('name') };
    expect(flat.bindJson({ name: 'Ada', role: 'admin' }, options).target).toEqual({ name: 'Ada' });
    expect(flat.bindForm(new URLSearchParams('name=Ada&role=admin'), options).target).toEqual({ name: 'Ada' });
  });
});

describe('limits', () => {
  it('demands a body', async () => {
    expect(faultsOf((await createBinder(typeOf<NewOwner>())).bindJson(undefined))).toEqual(['newOwner: required']);
  });

  it('reads JSON after a byte order mark, and refuses other text without quoting it', () => {
    expect(parseJson('\ufeff{"a":1}')).toEqual({ a: 1 });
    expect(() => parseJson('{"a": secret}')).toThrow(/^The text is not valid JSON[\w ]*\.$/);
    expect(() => parseJson('')).toThrow(expect.objectContaining({ code: 'MALFORMED_JSON' }));
  });

  it('refuses deep nesting, as text and as a value', async () => {
    expect(parseJson(`${'['.repeat(64)}"[["${']'.repeat(64)}`)).toHaveLength(1);
    expect(() => parseJson('['.repeat(65) + ']'.repeat(65))).toThrow('nested more than 64 deep');
    const deep: unknown = JSON.parse('{"children":['.repeat(15_000) + ']}'.repeat(15_000));
    for (const type of [typeOf<Tree>(), typeOf<unknown>()]) {
      expect((await createBinder(type)).bindJson(deep).getAllErrors()).toMatchObject([{ code: 'limit' }]);
    }
  });

  it('stops at 100 errors, and shortens a long key in them', async () => {
    const json = JSON.stringify({ ['k'.repeat(5000)]: Array(5000).fill('x') });
    const result = await bind(typeOf<Record<string, number[]>>(), json);
    expect(result.errorCount).toBe(100);
    expect(result.getFieldError()!.field.length).toBeLessThan(110);
  });

  it('never throws for any JSON, and what it accepts has the type', async () => {
    const binder = await createBinder(typeOf<{ a?: number | string[]; b?: Record<string, boolean> | null }>());
    const oracle = z.object({
      a: z.union([z.number(), z.array(z.string())]).optional(),
      b: z.record(z.string(), z.boolean()).nullable().optional(),
    });
    const inputs = fc.oneof(fc.jsonValue(), fc.record({ a: fc.jsonValue(), b: fc.jsonValue() }, { requiredKeys: [] }));
    fc.assert(
      fc.property(inputs, (value) => {
        const json = JSON.stringify(value);
        expect(binder.bindJson(parseJson(json)).hasErrors()).toBe(!oracle.safeParse(JSON.parse(json)).success);
      }),
      { seed: 1, numRuns: 500 },
    );
  });
});

describe('a type that cannot be checked', () => {
  it('is refused when the binder is prepared, with its place', async () => {
    class Job {
      steps!: { run: () => void; name: string; order: number }[];
    }
    class Upload {
      content!: Promise<string>;
    }
    abstract class Animal {
      name!: string;
    }
    await expect(createBinder(Job)).rejects.toThrow(/\.run, reached from .* a function is not data/);
    await expect(createBinder(Upload)).rejects.toThrow(
      /Upload\.content \(src\/json\/read-json\.test\.ts:\d+\).*Promise<string>/,
    );
    await expect(createBinder(typeOf<Animal[]>())).rejects.toMatchObject({ code: 'UNCHECKABLE_TYPE' });
  });

  it('is no obstacle in a private field until a rule allows it', async () => {
    class Task {
      name!: string;
      private done?: Promise<void>;
    }
    expect((await bind(Task, '{ "name": "a", "done": 1 }')).target).toEqual({ name: 'a' });
    await expect(bind(Task, '{ "done": 1 }', new DataBinder().setAllowedFields('done'))).rejects.toThrow('body.done');
  });
});

describe('a Standard Schema', () => {
  const schema = z.object({ pets: z.array(z.object({ name: z.string().trim().min(1, 'needs a name') })) });

  it('gives its output, or its issues by field', () => {
    expect([schema, {}, null].map(isStandardSchema)).toEqual([true, false, false]);
    expect((bindSchema(schema, { pets: [{ name: ' Rex ' }] }, 'owner') as BindingResult).target).toEqual({
      pets: [{ name: 'Rex' }],
    });
    expect((bindSchema(schema, { pets: [{ name: '' }] }, 'owner') as BindingResult).getAllErrors()).toMatchObject([
      { field: 'pets[0].name', defaultMessage: 'needs a name', rejectedValue: '' },
    ]);
  });

  it('may be asynchronous, and never sees a rounded number', async () => {
    const free = z.string().refine(async (name) => name !== 'taken');
    expect(faultsOf(await bindSchema(free, 'taken', 'name'))).toEqual(['name: invalid']);
    expect(faultsOf(await bindSchema(z.number(), parseJson('9007199254740993'), 'n'))).toEqual(['n: typeMismatch']);
  });
});
