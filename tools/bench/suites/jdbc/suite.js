import { testDialects } from '../../../testing/databases.js';
import { command, operation, project } from '../../harness/index.js';

const here = (path) => new URL(path, import.meta.url);
const withoutServer = (dialect) => !testDialects.includes(dialect) && `TEST_${dialect.toUpperCase()}_URL is not set`;

function besideDriver(title, work, concurrency, rateAtLeast) {
  const app = project('jdbc-vernal', { from: here('vernal') });
  const contender = (module) => operation({ file: here('contender.js'), args: { module, work }, concurrency });
  return {
    title,
    skip: withoutServer('postgres'),
    metric: 'wall',
    rounds: 5,
    contenders: { vernal: contender(app.dist('bank.js')), pg: contender(here('driver.js').href) },
    targets: [
      { to: 'pg', rateAtLeast },
      { to: 'pg', metric: 'cpu' },
    ],
  };
}

function streaming(dialect) {
  return {
    title: `Streaming a million rows from ${dialect}`,
    skip: withoutServer(dialect),
    rounds: 1,
    contenders: { vernal: command({ file: here('stream.js'), args: [dialect] }) },
    targets: [{ metric: 'memory', costAtMost: 50_000_000 }],
  };
}

export default function suite() {
  return [
    besideDriver('JdbcTemplate, one row by key', 'find', 1, 0.85),
    besideDriver('JdbcTemplate, one row by key, 16 callers', 'find', 16, 0.85),
    besideDriver('JdbcTemplate, 50 rows, 16 callers', 'page', 16, 0.85),
    besideDriver('@Transactional, two updates', 'transfer', 1, 0.9),
    besideDriver('@Transactional, two updates, 16 callers', 'transfer', 16, 0.9),
    ...['sqlite', 'postgres', 'mysql'].map(streaming),
  ];
}
