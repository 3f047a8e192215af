import { parseExpression } from '@vernal/expression';

export default () => ({
  run: ({ input: { expression, root, variables } }) => parseExpression(expression).getValue({ root, variables }),
});
