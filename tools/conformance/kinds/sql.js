import { expandNamedParameters } from '@vernal/jdbc/internal';

export default () => ({
  run({ input }) {
    const { sql, values } = expandNamedParameters(input.sql, input.params, 'postgres');
    return { sql, values };
  },
});
