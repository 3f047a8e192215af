import { requestPath } from '../serve-patterns.js';

export default () => ({
  run: async ({ input }) => (await requestPath(input.patterns, input.path))?.pattern ?? null,
});
