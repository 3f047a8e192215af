import { InvalidDataAccessApiUsageError, type Dialect } from '@vernal/jdbc';
import { sql } from 'kysely';
import type { Operator } from '../query/condition.js';
import type { Sql } from './database.js';

const ANY_TEXT = Symbol('%');
const ANY_CHARACTER = Symbol('_');

type Piece = string | typeof ANY_TEXT | typeof ANY_CHARACTER;

/** Tests a text column. Only for `like` is the argument a pattern; otherwise each of its characters stands for itself. */
export function matchText(dialect: Dialect, column: Sql, operator: Operator, text: unknown, ignoreCase: boolean): Sql {
  if (typeof text !== 'string')
    throw new InvalidDataAccessApiUsageError(
      `A search of text needs a string, not ${text === null ? 'null' : typeof text}.`,
    );
  const pieces: Piece[] = operator === 'like' ? readPattern(text) : [...text];
  if (operator === 'ends' || operator === 'contains') pieces.unshift(ANY_TEXT);
  if (operator === 'starts' || operator === 'contains') pieces.push(ANY_TEXT);
  // SQLite's LIKE always ignores the case of ASCII letters and never that of others. GLOB can be told letter by letter.
  if (dialect === 'sqlite') return sql`${column} glob ${pieces.map((piece) => globOf(piece, ignoreCase)).join('')}`;
  const pattern = pieces.map(likeOf).join('');
  return ignoreCase
    ? sql`lower(${column}) like lower(${pattern}) escape '!'`
    : sql`${column} like ${pattern} escape '!'`;
}

/** A backslash makes the next character stand for itself. */
function readPattern(text: string): Piece[] {
  return Array.from(text.matchAll(/\\(.)|./gsu), ([whole, escaped]) =>
    whole === '%' ? ANY_TEXT : whole === '_' ? ANY_CHARACTER : (escaped ?? whole),
  );
}

function likeOf(piece: Piece): string {
  if (typeof piece === 'symbol') return piece.description!;
  return '%_!'.includes(piece) ? `!${piece}` : piece;
}

function globOf(piece: Piece, ignoreCase: boolean): string {
  if (typeof piece === 'symbol') return piece === ANY_TEXT ? '*' : '?';
  const others = ignoreCase ? [piece.toLowerCase(), piece.toUpperCase()] : [];
  const forms = new Set([piece, ...others.filter((form) => [...form].length === 1)]);
  return forms.size > 1 || '*?['.includes(piece) ? `[${[...forms].join('')}]` : piece;
}
