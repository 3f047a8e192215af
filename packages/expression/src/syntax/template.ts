import { SpelParseError } from '../errors/expression-errors.js';
import { parse } from './parser.js';
import type { Node } from './syntax-tree.js';
import { closingQuote } from './tokenize.js';

/** Parses text with `#{…}` in it. Text that is one expression and nothing else keeps that expression's type. */
export function parseTemplateText(source: string): Node {
  const items: Node[] = [];
  let index = 0;
  while (index < source.length) {
    const open = source.indexOf('#{', index);
    const textEnd = open < 0 ? source.length : open;
    if (textEnd > index) items.push({ kind: 'literal', at: index, value: source.slice(index, textEnd) });
    if (open < 0) break;
    const close = closingBrace(source, open);
    items.push(parse(source, open + 2, close));
    index = close + 1;
  }
  return items.length === 1 ? items[0]! : { kind: 'template', at: 0, items };
}

function closingBrace(source: string, open: number): number {
  let depth = 0;
  for (let index = open + 1; index < source.length; index++) {
    const character = source[index];
    if (character === '{') depth++;
    else if (character === '}' && --depth === 0) return index;
    else if (character === "'" || character === '"') {
      const close = closingQuote(source, index);
      if (close < 0) throw new SpelParseError('This string is never closed', source, index);
      index = close;
    }
  }
  throw new SpelParseError('This #{ is never closed', source, open);
}
