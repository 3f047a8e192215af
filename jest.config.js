import preset from './jest.preset.js';

export default {
  ...preset,
  testMatch: ['<rootDir>/{packages,apps}/*/{src,test}/**/*.test.ts'],
  testPathIgnorePatterns: ['/node_modules/', '/fixtures/'],
  modulePathIgnorePatterns: ['/\\.generated/', '<rootDir>/.nx/', '<rootDir>/tools/bench/'],
  testTimeout: 60_000,
};
