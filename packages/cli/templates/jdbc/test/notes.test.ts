import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { bootTest } from '@vernal/test/node';
import { App } from '../src/app.js';
import { Notes } from '../src/notes.js';

describe('notes', () => {
  const app = bootTest(App, { profiles: ['test'], rollback: true });

  test('are stored', async () => {
    const notes = app.getBean(Notes);
    await notes.add('milk', 'eggs');
    assert.deepEqual(await notes.findAll(), ['eggs', 'milk']);
  });
});
