import { afterAll, afterEach, beforeAll, beforeEach } from 'vitest';
import type { Class } from '@vernal/core';
import { type BootTest, HOOK_TIMEOUT, hookApplication, type Hooks, type OptionsSource } from './boot-test.js';

const hooks: Hooks = {
  beforeAll: (action) => beforeAll(action, HOOK_TIMEOUT),
  afterAll: (action) => afterAll(action, HOOK_TIMEOUT),
  beforeEach,
  afterEach,
};

/** Starts the application before the Vitest tests of this file or suite, and closes it after them. */
export function bootTest(app: Class | readonly Class[], options?: OptionsSource): BootTest {
  return hookApplication(hooks, app, options);
}
