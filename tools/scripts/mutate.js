// Breaks one rule at a time, and checks that the tests notice: `npm run mutate [text in a rule's name]`.
// It edits the sources in place and restores them, so run nothing else in this clone meanwhile.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';

const CONTAINER = {
  tests: ['packages/core/src/factory', 'packages/context/src/context', 'packages/context/src/configuration'],
  rebuild: 'core',
};
const TRANSACTIONS = { tests: ['packages/jdbc/src/transaction'] };
const GUARDS = { tests: ['packages/security/src/guards'] };
const LOGINS = { tests: ['packages/security/src/web'] };

const MUTATIONS = [
  [
    '@Primary is ignored',
    CONTAINER,
    'core/src/factory/resolution/candidates.ts',
    'primaries.length > 0',
    'primaries.length > 99',
  ],
  [
    'the first of two candidates wins',
    CONTAINER,
    'core/src/factory/resolution/resolve-dependency.ts',
    'chosen.length === 1',
    'chosen.length >= 1',
  ],
  [
    'an unclaimed annotation passes',
    CONTAINER,
    'core/src/factory/planning/inspect-bean.ts',
    'claimed.has(needed)',
    'claimed.size >= 0',
  ],
  ['beans are destroyed oldest first', CONTAINER, 'core/src/factory/creation/destruction.ts', '.reverse()', ''],
  [
    "a singleton keeps its caller's context",
    CONTAINER,
    'core/src/factory/creation/creation-job.ts',
    'with(this, EMPTY_CONTEXT)',
    'with(this, this.#callerContext ?? EMPTY_CONTEXT)',
  ],
  [
    'an error commits',
    TRANSACTIONS,
    'jdbc/src/transaction/new-transaction.ts',
    '!failure || !rollsBack(rules, failure.error)',
    'true',
  ],
  [
    'a joined failure is forgotten',
    TRANSACTIONS,
    'jdbc/src/transaction/propagate.ts',
    '!level.closed && rollsBack(rules, error)',
    'false',
  ],
  [
    'a failed NESTED scope is kept',
    TRANSACTIONS,
    'jdbc/src/transaction/propagate.ts',
    'end(!rollsBack(rules, error))',
    'end(true)',
  ],
  [
    'afterCommit runs after a rollback',
    TRANSACTIONS,
    'jdbc/src/transaction/new-transaction.ts',
    "outcome === 'COMMITTED' ? registrations : []",
    'registrations',
  ],
  [
    '@PreAuthorize lets everyone in',
    GUARDS,
    'security/src/guards/method-guard.ts',
    'if (!this.#preAuthorize) return args',
    'return args',
  ],
  ["a class's guard is dropped", GUARDS, 'security/src/guards/method-guard.ts', 'selected ? object', 'false ? object'],
  [
    'a login keeps the session id',
    LOGINS,
    'security/src/web/login/security-context-repository.ts',
    'session.changeId();',
    '',
  ],
  ['any CSRF token will do', LOGINS, 'security/src/web/csrf/csrf-check.ts', ' && isTokenFor(secret, token)', ''],
  [
    'logging out keeps the session',
    LOGINS,
    'security/src/web/login/login-endpoints.ts',
    'exchange.getSession(false)?.invalidate();',
    '',
  ],
];

function npm(...args) {
  return spawnSync('npm', args, { encoding: 'utf8' });
}

function build(name) {
  const { status, stdout } = name ? npm('run', 'build', '--workspace', `packages/${name}`) : { status: 0 };
  if (status !== 0) throw new Error(`${name} does not build:\n${stdout}`);
}

for (const [rule, { tests, rebuild }, file, from, to] of MUTATIONS.filter(([rule]) =>
  rule.includes(process.argv[2] ?? ''),
)) {
  const path = `packages/${file}`;
  const source = readFileSync(path, 'utf8');
  if (!source.includes(from)) throw new Error(`${path} no longer holds: ${from}`);
  try {
    writeFileSync(path, source.replace(from, to));
    build(rebuild);
    const { stderr } = npm('run', 'jest', '--', '--bail', ...tests);
    // A suite that does not even load would fail too, and show nothing.
    const caught = /^Tests: +\d+ failed/m.test(stderr);
    console.log(caught ? 'caught  ' : 'SURVIVED', rule);
    if (!caught) process.exitCode = 1;
  } finally {
    writeFileSync(path, source);
    build(rebuild);
  }
}
