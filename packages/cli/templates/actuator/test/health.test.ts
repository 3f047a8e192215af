import { describe, test } from 'node:test';
import { bootTest } from '@vernal/test/node';
import { App } from '../src/app.js';

describe('GET /actuator/health', () => {
  const app = bootTest(App, { profiles: ['test'] });

  test('says that the application is up', async () => {
    await app.mockMvc.get('/actuator/health').expect(200, /"status":"UP"/);
  });
});
