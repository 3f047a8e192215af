/** The kinds of database. `mysql` covers MariaDB. */
export type Dialect = 'sqlite' | 'postgres' | 'mysql';

/** A piece of SQL. White space and comments yield none. */
export interface Token {
  /** `quoted` is a string or a quoted name; `unclosed` is one of those, or a comment, that the text ends inside. */
  readonly kind: 'word' | 'quoted' | 'unclosed' | 'symbol';
  readonly start: number;
  readonly end: number;
}

const WORD = /[\w\u0080-\uffff][\w$\u0080-\uffff]*/y;
const SPACE = /\s+/y;
const DOLLAR_QUOTE = /\$(?:[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$/y;
const LINE_END = /[\n\r]|$/g;
const COMMENT_EDGE = /\/\*|\*\//g;

/** The first token at or after `from`, by the quoting rules of one database. */
export function nextToken(sql: string, from: number, dialect: Dialect): Token | undefined {
  let start = from;
  while (start < sql.length) {
    const character = sql[start]!;
    const space = matchEnd(SPACE, sql, start);
    if (space) start = space;
    else if (startsLineComment(sql, start, dialect)) {
      LINE_END.lastIndex = start;
      start = LINE_END.exec(sql)!.index;
    } else if (character === '/' && sql[start + 1] === '*') {
      const end = blockCommentEnd(sql, start, dialect === 'postgres');
      // MySQL runs what stands in /*! … */, so there it is part of the statement.
      if (end < 0 || (dialect === 'mysql' && /^M?!/.test(sql.slice(start + 2, start + 4))))
        return quoted(sql, start, end);
      start = end;
    } else return readToken(sql, start, dialect);
  }
  return undefined;
}

function readToken(sql: string, start: number, dialect: Dialect): Token {
  const character = sql[start]!;
  if (character === "'" || character === '"' || character === '`') {
    return quoted(sql, start, quoteEnd(sql, start, dialect === 'mysql' && character !== '`'));
  }
  if (dialect === 'sqlite' && character === '[') return quoted(sql, start, after(sql, ']', start));
  if (dialect === 'postgres') {
    if ((character === 'e' || character === 'E') && sql[start + 1] === "'") {
      return quoted(sql, start, quoteEnd(sql, start + 1, true));
    }
    const tagEnd = character === '$' && matchEnd(DOLLAR_QUOTE, sql, start);
    if (tagEnd) return quoted(sql, start, after(sql, sql.slice(start, tagEnd), tagEnd));
  }
  const end = matchEnd(WORD, sql, start);
  return end ? { kind: 'word', start, end } : { kind: 'symbol', start, end: start + 1 };
}

function startsLineComment(sql: string, at: number, dialect: Dialect): boolean {
  if (sql[at] === '#') return dialect === 'mysql';
  return sql.startsWith('--', at) && (dialect !== 'mysql' || /\s/.test(sql[at + 2] ?? ' '));
}

function blockCommentEnd(sql: string, start: number, nests: boolean): number {
  if (!nests) return after(sql, '*/', start + 2);
  let depth = 0;
  COMMENT_EDGE.lastIndex = start;
  for (let edge = COMMENT_EDGE.exec(sql); edge; edge = COMMENT_EDGE.exec(sql)) {
    depth += edge[0] === '/*' ? 1 : -1;
    if (depth === 0) return COMMENT_EDGE.lastIndex;
  }
  return -1;
}

function quoteEnd(sql: string, start: number, backslashEscapes: boolean): number {
  const quote = sql[start];
  for (let at = start + 1; at < sql.length; at++) {
    if (backslashEscapes && sql[at] === '\\') at++;
    else if (sql[at] === quote && sql[++at] !== quote) return at;
  }
  return -1;
}

function quoted(sql: string, start: number, end: number): Token {
  return end < 0 ? { kind: 'unclosed', start, end: sql.length } : { kind: 'quoted', start, end };
}

function after(sql: string, text: string, from: number): number {
  const at = sql.indexOf(text, from);
  return at < 0 ? -1 : at + text.length;
}

function matchEnd(pattern: RegExp, sql: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(sql) ? pattern.lastIndex : 0;
}

/** The name as a quoted identifier. */
export function quoteName(name: string, dialect: Dialect): string {
  return dialect === 'mysql' ? `\`${name.replaceAll('`', '``')}\`` : `"${name.replaceAll('"', '""')}"`;
}
