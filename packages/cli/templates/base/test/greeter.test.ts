import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { typeOf } from '@vernal/context';
import { bootTest } from '@vernal/test/node';
import { App } from '../src/app.js';
import type { Greeter } from '../src/greeter.js';

describe('the greeter', () => {
  const app = bootTest(App, { profiles: ['test'], properties: { 'greeting.word': 'Hoi' } });

  test('uses the configured word', () => {
    assert.equal(app.getBean(typeOf<Greeter>()).greet('Ada'), 'Hoi, Ada!');
  });
});
