import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { PathPattern } from '../internal.js';

test.each<[string, string, Record<string, string> | undefined]>([
  ['/t?st', '/test', {}],
  ['/a/*', '/a/', {}],
  ['/a/*/c', '/a//c', undefined],
  ['/a/{x}', '/a/', undefined],
  ['/a/{x}', '/a/b%2Fc', { x: 'b/c' }],
  ['/a/{x}', '/%61/b;v=1', { x: 'b' }],
  ['/y/{year:\\d{4}}', '/y/2024', { year: '2024' }],
  ['/c/{c:(red|blue)}-{n}', '/c/red-1', { c: 'red', n: '1' }],
  ['/n/{id:\\d+}', '/n/1%0A', undefined],
  ['/files/{*rest}', '/files/a/b.txt', { rest: '/a/b.txt' }],
  ['/files/{*rest}', '/files', { rest: '' }],
  ['/**/{name}.css', '/a/b/site.css', { name: 'site' }],
])('%s on %s gives %j', (pattern, path, variables) => {
  expect(new PathPattern(pattern).match(path)).toEqual(variables);
});

test.each(['/a/**/b', '/**/a/**', '/{a', '/a}', '/{}', '/{a}{b}', '/{a}/{a}', '/x{*rest}', '/{a:[}'])(
  '%s is refused',
  (pattern) => {
    expect(() => new PathPattern(pattern)).toThrow(`The path pattern '${pattern}' is not valid`);
  },
);

test('case is ignored only on request', () => {
  expect(new PathPattern('/admin/**').matches('/ADMIN/x')).toBe(false);
  expect(new PathPattern('/admin/**', { ignoreCase: true }).matches('/ADMIN/x')).toBe(true);
});

test('variables within a segment capture what a greedy regular expression would', () => {
  const text = (...units: string[]): fc.Arbitrary<string> =>
    fc.string({ unit: fc.constantFrom(...units), minLength: 1, maxLength: 8 });
  const run = text('a', '-', '?').map((value) => value.slice(0, 2));
  fc.assert(
    fc.property(fc.array(run, { minLength: 2, maxLength: 4 }), text('a', '-'), (runs, segment) => {
      const pattern = runs.map((value, at) => (at === 0 ? value : `{v${at}}${value}`)).join('');
      const expected = new RegExp(`^${runs.join('(.*)').replaceAll('?', '.')}$`).exec(segment)?.slice(1);
      const found = new PathPattern(`/${pattern}`).match(`/${segment}`);
      expect(found && Object.values(found)).toEqual(expected);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test('a long path that nearly matches is turned down without backtracking', () => {
  expect(new PathPattern('/{a}-{b}-{c}-{d}x{e}.txt').matches(`/${'-'.repeat(16_000)}.txt`)).toBe(false);
});

test('a pattern past the limit is refused before it is read', () => {
  expect(() => new PathPattern('/{id:\\d{1,'.repeat(20_000))).toThrow('longer than 2000 characters');
});
