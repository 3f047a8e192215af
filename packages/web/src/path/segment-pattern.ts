/** The part of a path pattern between two slashes. */
export interface SegmentPattern {
  /** Its text, if it has no wildcard or variable. */
  readonly literal: string | undefined;
  readonly variables: readonly string[];
  /** Spring's measures of how general and how long it is. */
  readonly score: number;
  readonly length: number;
  /** Appends the value of each variable. After a mismatch, `values` may hold leftovers. */
  match(text: string, values: string[]): boolean;
}

type Token =
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'star' }
  | { readonly kind: 'variable'; readonly name: string; readonly regex: string | undefined };

const WILDCARD_SCORE = 100;
export const VARIABLE_NAME = /^[\p{L}_$][\p{L}\p{N}_$-]*$/u;

/** Reads one segment. `refuse` makes the error for a malformed one. */
export function parseSegment(
  source: string,
  options: { isLast: boolean; ignoreCase: boolean; refuse: (problem: string) => Error },
): SegmentPattern {
  const { isLast, ignoreCase, refuse } = options;
  const tokens = tokenize(source, refuse);
  const variables = tokens.flatMap((token) => (token.kind === 'variable' ? [token.name] : []));
  const first = tokens[0];

  if (!/[?*{]/.test(source) && !ignoreCase) {
    return { literal: source, variables, score: 0, length: source.length, match: (text) => text === source };
  }
  if (source === '*') {
    return { literal: undefined, variables, score: WILDCARD_SCORE, length: 1, match: (text) => isLast || text !== '' };
  }
  const needsRegex = ignoreCase || tokens.some((token) => token.kind === 'variable' && token.regex !== undefined);
  const alone = tokens.length === 1 && first?.kind === 'variable';
  const matcher = needsRegex ? regexMatcher(tokens, ignoreCase, refuse) : alone ? captureWhole : globMatcher(tokens);
  // Spring does not count the star of `.*`, which it takes for an extension.
  const stars = tokens.filter((token, at) => {
    const before = tokens[at - 1];
    return token.kind === 'star' && !(before?.kind === 'text' && before.text.endsWith('.'));
  });
  return {
    literal: undefined,
    variables,
    score: variables.length + stars.length * WILDCARD_SCORE,
    length: alone ? 1 : source.length - variables.join('').length - variables.length,
    match: variables.length === 0 ? matcher : (text, values) => text !== '' && matcher(text, values),
  };
}

function tokenize(source: string, refuse: (problem: string) => Error): Token[] {
  const tokens: Token[] = [];
  for (let at = 0; at < source.length;) {
    if (source[at] === '*') {
      tokens.push({ kind: 'star' });
      at++;
    } else if (source[at] === '{') {
      const end = closingBrace(source, at);
      if (end < 0) throw refuse('a { is not closed');
      const [name = '', ...regex] = source.slice(at + 1, end).split(':');
      if (name.startsWith('*')) throw refuse(`{${name}} must be a whole segment, the first or the last`);
      if (!VARIABLE_NAME.test(name)) throw refuse(`'${name}' is not a valid name for a variable`);
      if (regex.length > 0 && regex.join(':') === '') throw refuse(`the regular expression of {${name}} is empty`);
      if (tokens.at(-1)?.kind === 'variable') throw refuse('two variables stand side by side');
      tokens.push({ kind: 'variable', name, regex: regex.length > 0 ? regex.join(':') : undefined });
      at = end + 1;
    } else {
      const [text] = /^[^*{]+/.exec(source.slice(at))!;
      if (text.includes('}')) throw refuse('a } has no {');
      tokens.push({ kind: 'text', text });
      at += text.length;
    }
  }
  return tokens;
}

/** The index of the brace that closes the one at `open`, or -1. */
export function closingBrace(source: string, open: number): number {
  let depth = 0;
  for (let at = open; at < source.length; at++) {
    if (source[at] === '\\') at++;
    else if (source[at] === '{') depth++;
    else if (source[at] === '}' && --depth === 0) return at;
  }
  return -1;
}

function captureWhole(text: string, values: string[]): boolean {
  values.push(text);
  return true;
}

/**
 * Gives what greedy `(.*)` groups would, by placing each run of text as far right as it can stand. A regular
 * expression would take time cubic in the length of a path that nearly matches `{a}-{b}-{c}.txt`.
 */
function globMatcher(tokens: readonly Token[]): SegmentPattern['match'] {
  const gaps = tokens.filter((token) => token.kind !== 'text');
  const runs = [''];
  for (const token of tokens) {
    if (token.kind === 'text') runs[runs.length - 1] = token.text;
    else runs.push('');
  }
  const head = runs[0]!;
  const tail = runs.at(-1)!;
  if (gaps.length === 0) return (text) => text.length === head.length && fitsAt(text, head, 0);

  return (text, values) => {
    let end = text.length - tail.length;
    if (end < head.length || !fitsAt(text, head, 0) || !fitsAt(text, tail, end)) return false;
    const found: string[] = [];
    for (let gap = gaps.length - 1; gap >= 0; gap--) {
      const run = runs[gap]!;
      let start = 0;
      if (gap > 0) {
        start = end - run.length;
        while (start >= head.length && !fitsAt(text, run, start)) start--;
        if (start < head.length) return false;
      }
      if (gaps[gap]!.kind === 'variable') found.unshift(text.slice(start + run.length, end));
      end = start;
    }
    values.push(...found);
    return true;
  };
}

function fitsAt(text: string, run: string, start: number): boolean {
  for (let at = 0; at < run.length; at++) if (run[at] !== '?' && run[at] !== text[start + at]) return false;
  return true;
}

function regexMatcher(
  tokens: readonly Token[],
  ignoreCase: boolean,
  refuse: (problem: string) => Error,
): SegmentPattern['match'] {
  const groups: string[] = [];
  const parts = tokens.map((token) => {
    if (token.kind === 'star') return '.*';
    if (token.kind === 'text') return token.text.replace(/[\\^$.+()[\]|]/g, '\\$&').replaceAll('?', '.');
    groups.push(`v${groups.length}`);
    return `(?<${groups.at(-1)}>${token.regex ?? '.*'})`;
  });
  const source = `^${parts.join('')}$`;
  let regex: RegExp;
  try {
    regex = new RegExp(source, `s${ignoreCase ? 'i' : ''}${/\\p\{/i.test(source) ? 'u' : ''}`);
  } catch (error) {
    throw refuse((error as Error).message);
  }
  return (text, values) => {
    const found = regex.exec(text);
    if (found) for (const group of groups) values.push(found.groups![group]!);
    return found !== null;
  };
}
