import { quoteName } from '../sql/tokens.js';
import type { Routine, RoutineDialect, RoutineParameter } from './routine.js';

interface Description {
  readonly name: string;
  readonly names: string[] | null;
  readonly modes: string[] | null;
  readonly types: string[];
  readonly defaults: number;
  readonly returns: Routine['returns'] | null;
}

const FIND = `
  with given as (select ?::text as place, ?::text as name, ?::text as kind)
  select quote_ident(nspname) || '.' || quote_ident(proname) as name, proargnames as names, proargmodes::text[] as modes,
    array(select format_type(type, -1) from unnest(coalesce(proallargtypes, proargtypes::oid[])) with ordinality as t(type, place) order by t.place) as types,
    pronargdefaults as defaults,
    case when proretset then 'rows' when typtype = 'c' or typname = 'record' then 'record' end as returns
  from given, pg_proc p join pg_namespace n on n.oid = pronamespace join pg_type r on r.oid = prorettype
  where proname in (given.name, lower(given.name)) and prokind::text = kind
    and coalesce(nspname = given.place, pg_function_is_visible(p.oid))`;

const MODES: Record<string, RoutineParameter['mode']> = { i: 'in', v: 'in', b: 'inout', o: 'out', t: 'out' };

export const postgresRoutines: RoutineDialect = {
  async find(jdbc, kind, schema, name) {
    const found = await jdbc.query<Description>(FIND, [schema, name, kind[0]]);
    return found.map(({ name, names, modes, types, defaults, returns }): Routine => {
      const modeAt = (index: number): RoutineParameter['mode'] => MODES[modes?.[index] ?? 'i']!;
      let required = types.filter((_, index) => modeAt(index) !== 'out').length - defaults;
      const parameters = types.map((type, index) => {
        const mode = modeAt(index);
        return { name: names?.[index] ?? '', mode, type, hasDefault: mode !== 'out' && required-- <= 0 };
      });
      return { kind, name, parameters, returns: returns ?? undefined };
    });
  },

  async call(jdbc, { kind, name, parameters, returns }, inputs) {
    // A procedure takes a placeholder for each out parameter, and a function takes none.
    const expected = parameters.filter(({ mode }) => mode !== 'out' || kind === 'procedure');
    const passed = expected.filter((parameter) => inputs.has(parameter) || parameter.mode === 'out');
    const list = passed.map((parameter, index) => {
      const label = expected[index] === parameter ? '' : `${quoteName(parameter.name, 'postgres')} => `;
      // The cast picks this overload.
      return `${label}?${parameter.type.startsWith('any') ? '' : `::${parameter.type}`}`;
    });
    const values = passed.map((parameter) => inputs.get(parameter) ?? null);
    const rows = await jdbc.query(
      `${kind === 'procedure' ? 'call' : 'select * from'} ${name}(${list.join(', ')})`,
      values,
    );
    if (returns === 'rows') return { outputs: {}, resultSets: [rows] };
    const [row = {}] = rows;
    if (kind === 'procedure') return { outputs: row, resultSets: [] };
    const named = returns === 'record' || parameters.some(({ mode }) => mode !== 'in');
    return {
      outputs: { ...(named ? row : {}), returnValue: returns === 'record' ? row : Object.values(row)[0] },
      resultSets: [],
    };
  },
};
