import type Libsql from 'libsql';
import { InvalidDataValueError } from '../../errors/data-access-errors.js';
import { quoteName } from '../../sql/tokens.js';

interface DecimalColumn {
  readonly table: string;
  readonly name: string;
  readonly scale: number;
}

const DOUBLE_DIGITS = 15;
const INT64_DIGITS = 19;
const NUMERAL = /^[+-]?(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;
const LONG_LITERAL = /[\d.]{16,}(?:e[+-]?\d+)?/gi;
const REFUSAL = /vernal_decimal_(\d+)/;
const DECIMAL_COLUMNS = `
  select t.name as owner, c.name, c.type from sqlite_schema t, pragma_table_info(t.name) c
  where t.type = 'table' and t.rootpage > 0 and instr(lower(?), lower(t.name))
    and (c.type like 'decimal%' or c.type like 'numeric%') and c.type not like '%text%'`;

/**
 * Makes one statement refuse a value that a `decimal` column would round, since SQLite keeps it as a double.
 * Only SQLite knows which column a value lands in, so temporary triggers watch for it while the statement runs.
 */
export class DecimalGuard {
  readonly #literals: readonly string[];
  #columns: readonly DecimalColumn[] | undefined;

  constructor(
    private readonly database: Libsql.Database,
    private readonly sql: string,
  ) {
    this.#literals = sql.match(LONG_LITERAL)?.filter((text) => NUMERAL.test(text)) ?? [];
  }

  run<T>(values: readonly unknown[], write: () => T): T {
    if (this.#columns?.length === 0) return write();
    const numerals = [...this.#literals, ...longNumerals(values)];
    if (numerals.length === 0) return write();

    const columns = (this.#columns ??= this.#readColumns());
    const triggers: string[] = [];
    try {
      columns.forEach((column, index) => {
        const rounded = numerals.filter((numeral) => isRounded(numeral, column.scale));
        if (rounded.length > 0) this.#watch(column, `vernal_decimal_${index}`, rounded, triggers);
      });
      return write();
    } catch (cause) {
      const column = columns[Number(REFUSAL.exec(String(cause))?.[1])];
      if (!column) throw cause;
      throw new InvalidDataValueError(
        `SQLite would round the value for ${column.table}.${column.name}, since a decimal column holds ${DOUBLE_DIGITS} digits.\n\n` +
          'Round the value first, or declare the column as in `decimal text(30, 10)`, which keeps every digit but compares as text.',
        { cause, sql: this.sql },
      );
    } finally {
      for (const trigger of triggers) this.database.exec(`drop trigger if exists temp.${trigger}`);
    }
  }

  #watch({ table, name }: DecimalColumn, refusal: string, numerals: readonly string[], triggers: string[]): void {
    const column = quoteName(name, 'sqlite');
    const doubles = numerals.map((numeral) => `abs(cast('${numeral}' as real))`).join(', ');
    for (const event of ['insert', `update of ${column}`]) {
      const trigger = `${refusal}_${triggers.length}`;
      triggers.push(trigger);
      this.database.exec(
        `create temp trigger ${trigger} after ${event} on main.${quoteName(table, 'sqlite')}
         when abs(cast(new.${column} as real)) in (${doubles}) begin select raise(abort, '${refusal}'); end`,
      );
    }
  }

  #readColumns(): DecimalColumn[] {
    const rows = this.database.prepare(DECIMAL_COLUMNS).all([this.sql]) as Record<'owner' | 'name' | 'type', string>[];
    return rows.map(({ owner, name, type }) => ({
      table: owner,
      name,
      scale: type.includes('(') ? Number(/,\s*(\d+)/.exec(type)?.[1] ?? 0) : Infinity,
    }));
  }
}

function longNumerals(values: readonly unknown[]): string[] {
  const numerals: string[] = [];
  for (const value of values) {
    if (typeof value !== 'string' && typeof value !== 'number') continue;
    const text = String(value).trim();
    if (text.length > DOUBLE_DIGITS && NUMERAL.test(text)) numerals.push(text);
  }
  return numerals;
}

/** Digits beyond the column's scale do not count: no database promises to keep those. */
function isRounded(numeral: string, scale: number): boolean {
  const [, whole = '', fraction, exponent] = NUMERAL.exec(numeral)!;
  const digits = (whole + (fraction ?? '')).replace(/^0+/, '');
  const beforePoint = digits.length - (fraction?.length ?? 0) + Number(exponent ?? 0);
  let significant = digits.length;
  while (digits[significant - 1] === '0') significant--;

  if (beforePoint > DOUBLE_DIGITS && beforePoint <= INT64_DIGITS && significant <= beforePoint) {
    // A whole number of this size is stored as an integer, but by way of a double unless it is written as one.
    if (fraction !== undefined || exponent !== undefined) return !Number.isSafeInteger(Number(numeral));
    return BigInt.asIntN(64, BigInt(numeral)) !== BigInt(numeral);
  }
  return Math.min(significant, beforePoint + scale) > DOUBLE_DIGITS;
}
