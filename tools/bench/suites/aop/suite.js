import { command, operation, project } from '../../harness/index.js';
import { sources } from './sources.js';

const here = (path) => new URL(path, import.meta.url);

function call(title, method, peer, costAtMost) {
  const file = project('aop-call', { from: here('vernal') }).dist('call.js');
  const contender = (form) => operation({ file, args: { form, method } });
  return {
    title,
    contenders: { vernal: contender('woven'), [peer]: contender(peer) },
    targets: [{ to: peer, costAtMost }],
  };
}

function start(...flags) {
  // The build is long, so it is made only if this comparison is run.
  const folder = () => project('aop-start', { files: sources(1000) }).dist('');
  return { start: (options) => command({ file: here('start.js'), args: [folder(), ...flags] }).start(options) };
}

export default function suite() {
  return [
    call('A synchronous call through one @Around', 'gross', 'wrapper', 3),
    call('An async call through one @Around', 'quote', 'wrapper', 3),
    // The same cost, give or take what two runs of one program differ by.
    call('An unadvised method of an advised bean', 'tax', 'plain', 1.1),
    {
      title: 'Import and start 1,000 beans under ten aspects',
      rounds: 5,
      contenders: { vernal: start('aspects'), 'no-aspects': start() },
      targets: [
        { to: 'no-aspects', metric: 'total', costAtMost: 1.5 },
        { to: 'no-aspects', metric: 'refresh' },
      ],
    },
  ];
}
