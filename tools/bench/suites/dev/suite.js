import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { command, project, startServer } from '../../harness/index.js';

const at = (path) => fileURLToPath(new URL(path, import.meta.url));
const POLL_MILLIS = 20;
const GIVE_UP_MILLIS = 120_000;

/** The body of a 200 reply, or undefined while the server gives none. */
function read(port, path) {
  return new Promise((resolve) => {
    get({ host: '127.0.0.1', port, path, agent: false }, (reply) =>
      text(reply).then(
        (body) => resolve(reply.statusCode === 200 ? body : undefined),
        () => resolve(undefined),
      ),
    ).on('error', () => resolve(undefined));
  });
}

/** From saving one file of a copy of the clinic, until a reply shows the change. */
const oneFileChange = {
  async start(options) {
    const cwd = at('../../.generated/dev-clinic');
    rmSync(cwd, { recursive: true, force: true });
    for (const part of ['src', 'resources', 'application.yml', 'package.json']) {
      cpSync(at(`../../../../apps/clinic/${part}`), join(cwd, part), { recursive: true });
    }
    const config = { extends: '../../../../tsconfig.base.json', compilerOptions: { declaration: false } };
    writeFileSync(join(cwd, 'tsconfig.json'), JSON.stringify(config));
    let revision = 0;
    const save = () =>
      writeFileSync(
        join(cwd, 'src/revision-api.ts'),
        `import { GetMapping, RestController } from '@vernal/web';
        @RestController()
        export class RevisionApi {
          @GetMapping('/api/revision') revision(): number { return ${++revision}; }
        }`,
      );
    save();
    const args = ['dev', '--', '--vernal.profiles.default=demo'];
    const { child, port } = await startServer(
      { cwd, file: at('../../../../packages/cli/bin/vernal.js'), args },
      options,
    );
    const measured = command({
      async run() {
        const began = performance.now();
        save();
        while ((await read(port, '/api/revision')) !== String(revision)) {
          if (performance.now() - began > GIVE_UP_MILLIS) throw child.failure('did not serve the change');
          await sleep(POLL_MILLIS);
        }
        return { answer: 'served', wall: performance.now() - began };
      },
    }).start(options);
    return { ...measured, stop: () => child.stop() };
  },
};

/** What a change may take: one and a half cold starts of the one-controller app, plus a second. */
function allowance() {
  const app = project('start-vernal', {
    from: new URL('../start/vernal', import.meta.url),
    dependencies: ['@vernal/starter-web'],
  });
  return {
    start: (options) =>
      command({
        async run() {
          const began = performance.now();
          const { child, port } = await startServer({ cwd: app.cwd, file: app.dist('main.js') }, options);
          const reply = await read(port, '/hello/Ada');
          const wall = 1.5 * (performance.now() - began) + 1000;
          await child.stop();
          return { answer: reply && 'served', wall };
        },
      }).start(options),
  };
}

export default function suite() {
  return [
    {
      title: 'vernal dev serves a one-file change in the clinic',
      rounds: 5,
      metric: 'wall',
      contenders: { vernal: oneFileChange, allowance: allowance() },
      targets: [{ to: 'allowance', costAtMost: 1 }],
    },
  ];
}
