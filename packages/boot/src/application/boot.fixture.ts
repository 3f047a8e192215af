import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, afterEach } from '@jest/globals';
import type { ApplicationContext, Class } from '@vernal/core';
import { startApplication, type StartOptions } from '../internal.js';

export type Files = Record<string, string | Uint8Array>;

const root = realpathSync(mkdtempSync(join(tmpdir(), 'vernal-boot-')));
const home = process.cwd();
const contexts: ApplicationContext[] = [];
const variablesSet: string[] = [];

afterEach(async () => {
  process.chdir(home);
  for (const name of variablesSet.splice(0)) delete process.env[name];
  for (const context of contexts.splice(0)) await context.close();
});
afterAll(() => rmSync(root, { recursive: true }));

/** A new folder that holds these files. */
export function folderWith(files: Files): string {
  const folder = mkdtempSync(join(root, 'app-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Starts the classes in a working directory of their own, and keeps what is logged. */
export async function boot(
  classes: Class[],
  options: StartOptions & { files?: Files; variables?: Record<string, string> } = {},
) {
  process.chdir(folderWith(options.files ?? {}));
  Object.assign(process.env, options.variables);
  variablesSet.push(...Object.keys(options.variables ?? {}));
  const log: string[] = [];
  const context = await startApplication(classes, {
    logWriter: (level, _, message) => log.push(`${level}: ${message}`),
    ...options,
  });
  contexts.push(context);
  return { context, environment: context.environment, log, warnings: log.filter((line) => line.startsWith('warn')) };
}
