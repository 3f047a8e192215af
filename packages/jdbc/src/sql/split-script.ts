import { BadSqlGrammarError } from '../errors/data-access-errors.js';
import { type Dialect, nextToken, type Token } from './tokens.js';

/** One statement of a script. */
export interface ScriptStatement {
  readonly sql: string;
  readonly line: number;
}

const ROUTINES = new Set(['trigger', 'procedure', 'function', 'event']);
const OTHER_OBJECTS = new Set(['table', 'view', 'index', 'type', 'sequence', 'schema', 'database']);
const CLOSED_BY_NAME = new Set(['if', 'loop', 'while', 'repeat', 'for']);
const DELIMITER = /delimiter[ \t]+(\S+)/iy;

/** Cuts a script at each `;` that stands outside quotes, comments and the body of a trigger or routine. */
export function splitScript(script: string, dialect: Dialect): ScriptStatement[] {
  const statements: ScriptStatement[] = [];
  const lineAt = lineCounter(script);
  let delimiter = ';';
  for (let first = nextToken(script, 0, dialect); first;) {
    DELIMITER.lastIndex = first.start;
    const directive = dialect === 'mysql' ? DELIMITER.exec(script) : null;
    let next = DELIMITER.lastIndex;
    if (directive) delimiter = directive[1]!;
    else {
      const end = statementEnd(script, first, delimiter, dialect, lineAt);
      if (end > first.start)
        statements.push({ sql: script.slice(first.start, end).trimEnd(), line: lineAt(first.start) });
      next = end + delimiter.length;
    }
    first = nextToken(script, next, dialect);
  }
  return statements;
}

function statementEnd(
  script: string,
  first: Token,
  delimiter: string,
  dialect: Dialect,
  lineAt: (offset: number) => number,
): number {
  const nesting = new Nesting();
  for (let token: Token | undefined = first; token; token = nextToken(script, token.end, dialect)) {
    if (token.kind === 'unclosed') {
      throw new BadSqlGrammarError(`The quote or comment that opens on line ${lineAt(token.start)} is never closed.`);
    }
    if (token.kind === 'quoted') continue;
    if (delimiter === ';') {
      const text = script.slice(token.start, token.end).toLowerCase();
      if (nesting.endsAt(text)) return token.start;
    } else {
      // `END$$` is one word, so the delimiter may begin inside a token.
      const at = script.slice(token.start, token.end + delimiter.length - 1).indexOf(delimiter);
      if (at >= 0) return token.start + at;
    }
  }
  return script.length;
}

/** Follows one statement's parentheses, and its `BEGIN … END` blocks if it defines a trigger or routine. */
class Nesting {
  #kind: 'unread' | 'definition' | 'routine' | 'plain' = 'unread';
  #previous = '';
  #blocks = 0;
  #parentheses = 0;

  endsAt(text: string): boolean {
    const previous = this.#previous;
    // After a dot or an at sign, `end` is a name.
    this.#previous = previous === '.' || previous === '@' ? '' : text;
    if (text === '(') this.#parentheses++;
    else if (text === ')') this.#parentheses--;
    else if (text === ';') return this.#blocks <= 0 && this.#parentheses <= 0;

    if (this.#kind === 'unread') this.#kind = text === 'create' || text === 'begin' ? 'definition' : 'plain';
    else if (this.#kind === 'definition') {
      if (previous === 'begin' && text === 'not') [this.#kind, this.#blocks] = ['routine', 1];
      else if (ROUTINES.has(text)) this.#kind = 'routine';
      else if (OTHER_OBJECTS.has(text)) this.#kind = 'plain';
    } else if (this.#kind === 'routine' && this.#parentheses === 0 && this.#previous !== '') {
      if (previous === 'end') this.#blocks += CLOSED_BY_NAME.has(text) ? 1 : text === 'end' ? -1 : 0;
      else if (text === 'begin' || text === 'case') this.#blocks++;
      else if (text === 'end') this.#blocks--;
    }
    return false;
  }
}

/** Gives the line of each offset. Offsets must not decrease. */
function lineCounter(text: string): (offset: number) => number {
  let line = 1;
  let at = 0;
  return (offset) => {
    for (; at < offset; at++) if (text[at] === '\n') line++;
    return line;
  };
}
