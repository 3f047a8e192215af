import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { loadPropertiesFile, VernalError } from '../index.js';
import { decodeText, parseProperties } from '../internal.js';
import { folderWith } from './temporary-files.fixture.js';

const load = (content: string | Uint8Array) =>
  loadPropertiesFile(join(folderWith({ 'a.properties': content }), 'a.properties'));
const TEXT = '# shop\ncity = Zürich\nlist: a,\\\n   b\nsign \\u20ac\n';

test.each<[string, Uint8Array]>([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a BOM', Buffer.from(`\uFEFF${TEXT}`)],
  ['CRLF', Buffer.from(TEXT.replaceAll('\n', '\r\n'))],
  ['CR', Buffer.from(TEXT.replaceAll('\n', '\r'))],
  ['Latin-1', Buffer.from(TEXT, 'latin1')],
  ['UTF-16LE', Buffer.from(`\uFEFF${TEXT}`, 'utf16le')],
  ['UTF-16BE', Buffer.from(`\uFEFF${TEXT}`, 'utf16le').swap16()],
  ['UTF-16 with no BOM', Buffer.from(TEXT, 'utf16le')],
])('a file in %s gives the same keys, values and lines', async (_, bytes) => {
  const source = await load(bytes);
  expect([...source.keys()].map((key) => [key, source.getProperty(key), source.locate!(key)!.line])).toEqual([
    ['city', 'Zürich', 2],
    ['list', 'a,b', 3],
    ['sign', '€', 5],
  ]);
});

test.each<[string, Uint8Array, RegExp]>([
  ['a Windows path', Buffer.from('a=1\nhome=C:\\users'), /a\.properties:2: .*four hexadecimal digits/],
  [
    'two encodings',
    Buffer.concat([Buffer.from('a=é\n'), Buffer.from('b=é', 'latin1')]),
    /a\.properties:2: .*not UTF-8/,
  ],
  ['cut-off UTF-16', Buffer.from('\uFEFFa=1', 'utf16le').subarray(0, -1), /cut short/],
  ['a NUL', Buffer.from(`${'key=value\n'.repeat(9)}\0`), /a\.properties:10: .*NUL/],
])('a file with %s is refused by name', async (_, bytes, message) => {
  await expect(load(bytes)).rejects.toThrow(message);
});

test('a missing file is named', async () => {
  await expect(loadPropertiesFile(join(folderWith({}), 'none.properties'))).rejects.toThrow(
    /none\.properties does not exist/,
  );
});

test('any bytes give entries or a VernalError', () => {
  const text = fc.string({ unit: fc.constantFrom(...'ab=:\\u0 \t\f\r\n#!é') }).map((each) => Buffer.from(each));
  fc.assert(
    fc.property(fc.oneof(text, fc.uint8Array()), (bytes) => {
      try {
        return parseProperties(decodeText(bytes, 'f'), 'f').every(({ line }) => line >= 1);
      } catch (error) {
        return error instanceof VernalError;
      }
    }),
    { seed: 2, numRuns: 2000 },
  );
});

test('a long file is read in one pass', () => {
  expect(parseProperties('key=value\n'.repeat(100_000), 'f').at(-1)!.line).toBe(100_000);
  expect(parseProperties(`key=${'x\\\n'.repeat(100_000)}`, 'f')[0]!.value).toHaveLength(100_000);
});
