import type { QueryResult } from '../datasource/data-source.js';
import { parseTimestamp } from '../drivers/values.js';
import { send, withConnection } from '../execution/run-statement.js';
import { parseStatement } from '../sql/statement.js';
import { quoteName } from '../sql/tokens.js';
import type { RoutineDialect, RoutineParameter } from './routine.js';

const FIND = `
  select r.routine_schema as place, r.routine_name as routine, p.parameter_name as name, p.parameter_mode as mode, p.dtd_identifier as type
  from information_schema.routines r
  left join information_schema.parameters p
    on p.specific_schema = coalesce(?, database()) and p.specific_name = ? and p.routine_type = r.routine_type and p.ordinal_position > 0
  where r.routine_schema = coalesce(?, database()) and r.routine_name = ? and r.routine_type = ?
  order by p.ordinal_position`;

export const mysqlRoutines: RoutineDialect = {
  async find(jdbc, kind, schema, name) {
    const rows = await jdbc.query(FIND, [schema, name, schema, name, kind.toUpperCase()]);
    const [first] = rows;
    if (!first) return [];
    const parameters = rows
      .filter((row) => row.name !== null)
      .map((row) => ({
        name: row.name,
        mode: (row.mode ?? 'in').toLowerCase(),
        type: String(row.type),
        hasDefault: false,
      }));
    return [{ kind, name: `${quoteName(first.place, 'mysql')}.${quoteName(first.routine, 'mysql')}`, parameters }];
  },

  async call(jdbc, { kind, name, parameters }, inputs) {
    const variable = (parameter: RoutineParameter): string => `@vernal_${parameters.indexOf(parameter)}`;
    const call = `${name}(${parameters.map((parameter) => (parameter.mode === 'in' ? '?' : variable(parameter))).join(', ')})`;
    const values = parameters.filter(({ mode }) => mode === 'in').map((parameter) => inputs.get(parameter));
    if (kind === 'function')
      return { outputs: await jdbc.queryForObject(`select ${call} as returnValue`, values), resultSets: [] };

    // Out parameters pass through session variables, so all three statements need one connection.
    const outs = parameters.filter(({ mode }) => mode !== 'in');
    const { dataSource } = jdbc;
    return withConnection(dataSource, [parseStatement(`call ${call}`, 'mysql')], async (connection) => {
      const run = (text: string, bound: unknown[] = []): Promise<QueryResult> =>
        send(dataSource, connection, { statement: parseStatement(text, 'mysql'), text, values: bound });
      if (outs.length > 0) {
        await run(
          `set ${outs.map((out) => `${variable(out)} = ?`).join(', ')}`,
          outs.map((out) => inputs.get(out) ?? null),
        );
      }
      const { resultSets = [] } = await run(`call ${call}`, values);
      if (outs.length === 0) return { outputs: {}, resultSets };
      const { rows } = await run(
        `select ${outs.map((out) => `${variable(out)} as ${quoteName(out.name, 'mysql')}`).join(', ')}`,
      );
      return {
        outputs: Object.fromEntries(outs.map(({ name, type }) => [name, restoreType(rows[0]![name], type)])),
        resultSets,
      };
    });
  },
};

/** A session variable holds only numbers, text and bytes. */
function restoreType(value: unknown, type: string): unknown {
  if (value === null) return value;
  if (/^(date|timestamp)/.test(type)) return parseTimestamp(String(value));
  return type === 'tinyint(1)' && (value === 0 || value === 1) ? value === 1 : value;
}
