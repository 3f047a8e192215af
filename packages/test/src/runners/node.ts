import { after, afterEach, before, beforeEach } from 'node:test';
import type { Class } from '@vernal/core';
import { type BootTest, HOOK_TIMEOUT, hookApplication, type Hooks, type OptionsSource } from './boot-test.js';

const hooks: Hooks = {
  beforeAll: (action) => before(action, { timeout: HOOK_TIMEOUT }),
  afterAll: (action) => after(action, { timeout: HOOK_TIMEOUT }),
  beforeEach,
  afterEach,
};

/** Starts the application before the `node:test` tests of this file or suite, and closes it after them. */
export function bootTest(app: Class | readonly Class[], options?: OptionsSource): BootTest {
  return hookApplication(hooks, app, options);
}
