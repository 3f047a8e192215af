import { readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { migrationChecksums } from '../../../tools/testing/migration-checksums.js';

// A database that has applied a script refuses to start once it changes. Add checksums to the fixture; never alter one.
test('no released migration has changed', () => {
  const released: unknown = JSON.parse(
    readFileSync(new URL('fixtures/released-migrations.json', import.meta.url), 'utf8'),
  );
  expect(migrationChecksums(new URL('../resources/migrations/', import.meta.url))).toEqual(released);
});
