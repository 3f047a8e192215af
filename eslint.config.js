import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { importRules } from './tools/scripts/import-rules.js';

export default [
  { ignores: ['**/dist/', '**/coverage/', '**/.generated/', '**/fixtures/*/built/', '.nx/', 'vendor/'] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      'no-eval': 'error',
      'no-new-func': 'error',
      '@typescript-eslint/no-empty-object-type': ['error', { allowInterfaces: 'always' }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['{packages,apps}/*/src/**/*.ts'],
    ignores: ['**/*.test.ts', '**/*.fixture.ts', '**/fixtures/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    // In a test, declaring a class or a parameter is often the whole point: the container finds it by its type.
    files: ['**/*.test.ts', '**/*.fixture.ts', '**/fixtures/**'],
    rules: { '@typescript-eslint/no-unused-vars': ['error', { args: 'none', ignoreRestSiblings: true }] },
  },
  ...importRules,
];
