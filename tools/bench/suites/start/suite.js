import { get } from 'node:http';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { command, project, startServer } from '../../harness/index.js';

const REST_MILLIS = 1000;

// Not `fetch`, whose first call loads a client and would add that time to whichever contender goes first.
function greet(port) {
  return new Promise((resolve, reject) => {
    get({ host: '127.0.0.1', port, path: '/hello/Ada', agent: false }, (reply) => resolve(json(reply))).on(
      'error',
      reject,
    );
  });
}

function coldStart(name, options) {
  const app = project(`start-${name}`, options);
  return {
    start: (settings) =>
      command({
        async run() {
          const began = performance.now();
          const { child, port } = await startServer({ cwd: app.cwd, file: app.dist('main.js') }, settings);
          try {
            const answer = await greet(port);
            const wall = performance.now() - began;
            const { cpu } = await child.ask({});
            await sleep(REST_MILLIS);
            return { answer, wall, cpu, memory: (await child.ask({})).memory };
          } finally {
            await child.stop();
          }
        },
      }).start(settings),
  };
}

export default function suite() {
  const here = (path) => new URL(path, import.meta.url);
  return [
    {
      title: 'First reply of a one-controller app, and its memory at rest',
      contenders: {
        vernal: coldStart('vernal', { from: here('vernal'), dependencies: ['@vernal/starter-web'] }),
        nest: coldStart('nest', { from: here('nest'), compiler: 'tsc' }),
      },
      targets: [
        { to: 'nest', metric: 'wall', costAtMost: 0.6 },
        { to: 'nest', metric: 'cpu', costAtMost: 0.6 },
        { to: 'nest', metric: 'memory', costAtMost: 1 },
      ],
    },
  ];
}
