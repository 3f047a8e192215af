import preset from './jest.preset.js';

export default {
  ...preset,
  testMatch: ['<rootDir>/{packages,apps}/*/{src,test}/**/*.test.ts'],
  testPathIgnorePatterns: ['/node_modules/', '/fixtures/'],
  modulePathIgnorePatterns: ['/\\.generated/', '<rootDir>/.nx/', '<rootDir>/tools/bench/'],
  // Jest would leave one of two cores idle, though much of a test is waiting for a socket or a database.
  maxWorkers: '100%',
  testTimeout: 60_000,
};
