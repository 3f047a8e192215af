import { cpSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { ScratchProject } from '../../../../tools/testing/scratch-project.js';
import { bin } from '../cli.fixture.js';

const STARTER = 'vernal-starter-greeting';
const fixture = (name: string): URL => new URL(`../../../../tools/packaging/fixtures/${name}`, import.meta.url);
const starter = new ScratchProject();

beforeAll(() => {
  cpSync(fixture('starter'), starter.directory, { recursive: true });
  starter.write({ 'tsconfig.json': starter.read('tsconfig.json').replace('"strict"', '"declaration":true,"strict"') });
  expect(starter.node(bin, 'build').status).toBe(0);
});
afterAll(() => starter.remove());

describe.each([
  ['npm', `node_modules/${STARTER}`],
  ['pnpm', `node_modules/.pnpm/${STARTER}@1.0.0/node_modules/${STARTER}`],
])("a third party's starter, laid out as %s does", (manager, home) => {
  const app = new ScratchProject({
    'package.json': JSON.stringify({ type: 'module', dependencies: { [STARTER]: '1' } }),
  });
  beforeAll(() => {
    cpSync(fixture('starter-app'), app.directory, { recursive: true });
    mkdirSync(app.path(home), { recursive: true });
    for (const part of ['dist', 'package.json'])
      cpSync(starter.path(part), app.path(`${home}/${part}`), { recursive: true });
    if (manager === 'pnpm') symlinkSync(app.path(home), app.path(`node_modules/${STARTER}`), 'junction');
    expect(app.node(bin, 'build').status).toBe(0);
  });
  afterAll(() => app.remove());

  test("binds its properties, and backs off for the application's own bean", () => {
    expect(app.node('dist/main.js', '--greeting.word=Hoi').stdout).toMatch(/^Hoi, Ada$/m);
    expect(app.node('dist/main.js', '--vernal.profiles.active=own').stdout).toMatch(/^Our own greeting, Ada$/m);
  });

  test('cannot go missing unnoticed from a built application', () => {
    app.write({ 'package.json': '{ "type": "module" }' });
    rmSync(app.path('node_modules'), { recursive: true });
    const { status, stdout, stderr } = app.node('dist/main.js', '--vernal.profiles.active=own');
    expect(status).toBe(1);
    expect(stdout + stderr).toContain(`The starter ${STARTER} is not installed`);
  });
});
