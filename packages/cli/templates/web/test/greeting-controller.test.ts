import { describe, test } from 'node:test';
import { bootTest } from '@vernal/test/node';
import { App } from '../src/app.js';

describe('GET /hello', () => {
  const app = bootTest(App, { profiles: ['test'] });

  test('greets by name', async () => {
    await app.mockMvc.get('/hello?name=Ada').expect(200, { message: 'Hello, Ada!' });
  });
});
