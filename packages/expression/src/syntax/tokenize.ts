import { SpelParseError } from '../errors/expression-errors.js';

export type Token = { readonly at: number; readonly text: string } & (
  { readonly kind: 'symbol' | 'name' | 'end' } | { readonly kind: 'literal'; readonly value: string | number | bigint }
);

const SPACE = /[ \t\r\n]*/y;
const NAME = /[\p{L}_$][\p{L}\p{N}_$]*/uy;
const NUMBER = /0x([\da-f]+)l?|(\d+(?:\.\d+)?(?:e[+-]?\d+)?)[lfd]?/iy;
const SYMBOL = /[?!^$]\[|\?[.:]|[=!<>]=|&&|\|\||\+\+|--|[-+*/%^()[\]{},.:?!<>=#@&]/y;

/** Splits the part of the source from `start` to `end`. Positions count from the start of the whole source. */
export function tokenize(source: string, start: number, end: number): Token[] {
  const text = source.slice(start, end);
  const tokens: Token[] = [];
  let index = 0;
  const match = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = index;
    return pattern.exec(text);
  };
  const fail = (reason: string): never => {
    throw new SpelParseError(reason, source, start + index);
  };

  function read(at: number): Token {
    const first = text.charAt(index);
    if (first === "'" || first === '"') {
      const close = closingQuote(text, index);
      if (close < 0) fail('This string is never closed');
      const value = text.slice(index + 1, close).replaceAll(first + first, first);
      return { kind: 'literal', at, text: text.slice(index, close + 1), value };
    }
    const symbol = match(SYMBOL);
    if (symbol) return { kind: 'symbol', at, text: symbol[0] };
    const number = match(NUMBER);
    if (number) return { kind: 'literal', at, text: number[0], value: numberOf(number[2] ?? `0x${number[1]}`) };
    const name = match(NAME);
    return name ? { kind: 'name', at, text: name[0] } : fail(`Unexpected character ${JSON.stringify(first)}`);
  }

  for (;;) {
    index += match(SPACE)![0].length;
    if (index >= text.length) return [...tokens, { kind: 'end', at: end, text: '' }];
    const token = read(start + index);
    tokens.push(token);
    index += token.text.length;
  }
}

/** The position of the quote that closes the string opened at `open`, or -1. A doubled quote stands for itself. */
export function closingQuote(text: string, open: number): number {
  const quote = text.charAt(open);
  let close = text.indexOf(quote, open + 1);
  while (close >= 0 && text[close + 1] === quote) close = text.indexOf(quote, close + 2);
  return close;
}

function numberOf(digits: string): number | bigint {
  const value = Number(digits);
  const whole = /^(0x.+|\d+)$/.test(digits);
  return whole && !Number.isSafeInteger(value) ? BigInt(digits) : value;
}
