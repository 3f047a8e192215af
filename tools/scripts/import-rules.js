// Which sibling packages each package's source may import. `docs/architecture.md` gives the reasons.
const runtime = {
  core: [],
  expression: ['core'],
  validation: ['core'],
  context: ['core', 'expression'],
  aop: ['core', 'expression'],
  jdbc: ['core', 'aop'],
  data: ['core', 'jdbc', 'web'],
  web: ['core', 'context', 'validation'],
  security: ['core', 'aop', 'expression', 'web'],
  boot: ['core', 'context', 'validation'],
};
const starter = (...concern) => ['core', 'context', 'boot', ...concern];

const allowedImports = {
  ...runtime,
  'starter-web': starter('web', 'validation'),
  'starter-jdbc': starter('jdbc', 'data', 'aop'),
  'starter-security': starter('security', 'web', 'aop', 'jdbc'),
  'starter-redis': starter('web', 'aop', 'security'),
  'starter-actuator': starter('web', 'jdbc', 'aop'),
  test: Object.keys(runtime),
  compiler: ['core'],
  cli: ['compiler'],
};

const reachingIn = {
  regex: '(^@vernal/[^/]+|\\.\\./(\\.\\./)+[^/.]+)/(src|dist)/',
  message: 'Import another package through its entry.',
};

const restrict = (files, patterns) => ({
  files,
  ignores: ['**/*.test.ts', '**/*.fixture.ts', '**/fixtures/**'],
  rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns: [reachingIn, ...patterns] }] },
});

/** ESLint configuration that holds each package to its allowed imports, and the apps to the public API. */
export const importRules = [
  ...Object.entries(allowedImports).map(([name, allowed]) =>
    restrict(
      [`packages/${name}/src/**/*.ts`],
      [
        {
          regex: `^@vernal/(?!(${allowed.join('|')})(/|$))`,
          message: `@vernal/${name} may import ${allowed.join(', ') || 'no other package'}.`,
        },
        ...(name === 'compiler'
          ? [{ regex: '^@vernal/core', allowTypeImports: true, message: 'The compiler imports only types from core.' }]
          : []),
      ],
    ),
  ),
  restrict(['apps/*/src/**/*.ts'], [{ regex: '^@vernal/.*/internal$', message: 'Apps use the public API alone.' }]),
];
