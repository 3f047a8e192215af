import { command, operation, project } from '../../harness/index.js';
import { beanSources } from './beans.js';

const here = (path) => new URL(path, import.meta.url);
const PEERS = ['inversify', 'tsyringe', 'awilix'];

function start(framework, count, perFile) {
  const build = () =>
    project(`container-${framework}-${count}-by-${perFile}`, {
      compiler: framework === 'vernal' ? 'vernal' : 'tsc',
      files: beanSources(framework, count, perFile),
    });
  const contender = (app) =>
    command({ file: here('start.js'), args: [framework, app.dist('index.js')], nodeOptions: ['--expose-gc'] });
  // These builds are long, so one is made only if its comparison is run.
  return { start: (options) => contender(build()).start(options) };
}

function lookup(scope) {
  const vernal = project('lookup-vernal', { from: here('vernal') });
  const peers = project('lookup-peers', { compiler: 'tsc', from: here('peers') });
  return {
    title: `getBean of a ${scope}`,
    contenders: {
      vernal: operation({ file: vernal.dist('lookup.js'), args: { scope } }),
      ...Object.fromEntries(
        PEERS.map((peer) => [peer, operation({ file: peers.dist(`${peer}.js`), args: { scope } })]),
      ),
    },
    targets: [{ to: PEERS, costAtMost: 1 }],
  };
}

export default function suite() {
  return [
    {
      title: 'Import and start 1,000 beans',
      rounds: 5,
      contenders: { vernal: start('vernal', 1000, 1), nest: start('nest', 1000, 1) },
      targets: [
        { to: 'nest', metric: 'total', costAtMost: 0.75 },
        { to: 'nest', metric: 'without-beans', costAtMost: 0.25 },
        { to: 'nest', metric: 'start', costAtMost: 0.25 },
        { to: 'nest', metric: 'cpu' },
      ],
    },
    {
      // Many beans share a file here, so that Node's module loader does not hide how the container grows.
      title: '10,000 beans beside 1,000',
      rounds: 5,
      contenders: { '10000-beans': start('vernal', 10_000, 50), '1000-beans': start('vernal', 1000, 50) },
      targets: ['total', 'start', 'memory'].map((metric) => ({
        of: '10000-beans',
        to: '1000-beans',
        metric,
        costAtMost: 12,
      })),
    },
    lookup('singleton'),
    lookup('prototype'),
  ];
}
