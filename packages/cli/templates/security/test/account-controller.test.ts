import { describe, test } from 'node:test';
import { bootTest } from '@vernal/test/node';
import { App } from '../src/app.js';

describe('GET /account', () => {
  const app = bootTest(App, { profiles: ['test'] });

  test('refuses a stranger', async () => {
    await app.mockMvc.get('/account').accept('json').expect(401);
  });

  test('names the user', async () => {
    await app.mockMvc.withUser({ username: 'ada' }).get('/account').expect(200, { name: 'ada' });
  });
});
