import { requestPath } from '../serve-patterns.js';

export default () => ({
  run: async ({ input }) => (await requestPath([input.pattern], input.path))?.variables ?? null,
});
