import { compile } from '../evaluation/compile.js';
import type { EvaluationContext } from '../evaluation/evaluation-context.js';
import { Pending } from '../evaluation/pending.js';
import { parse } from '../syntax/parser.js';
import type { Node } from '../syntax/syntax-tree.js';
import { parseTemplateText } from '../syntax/template.js';
import { type ExpressionReferences, findReferences } from './references.js';

/** A parsed expression. It holds no state between evaluations, so parse it once and share it. */
export interface Expression {
  readonly source: string;
  readonly references: ExpressionReferences;
  /** The value, which is null and never undefined when there is none. Throws if any part gives a promise. */
  getValue(context?: EvaluationContext): unknown;
  /** The value, with every promise on the way awaited, from left to right. */
  getValueAsync(context?: EvaluationContext): Promise<unknown>;
}

/** Parses an expression such as `age >= 18 and #name != null`. Throws `SpelParseError`. */
export function parseExpression(source: string): Expression {
  return toExpression(parse(source), source);
}

/** Parses text with expressions in it, such as `Hello, #{name}`. If it is one `#{…}` alone, the value keeps its type. */
export function parseTemplate(source: string): Expression {
  return toExpression(parseTemplateText(source), source);
}

function toExpression(tree: Node, source: string): Expression {
  const evaluate = compile(tree, source);
  return {
    source,
    references: findReferences(tree),
    getValue: (context = {}) => evaluate({ context, awaits: false }),
    async getValueAsync(context = {}) {
      const value = evaluate({ context, awaits: true });
      return value instanceof Pending ? (await value.boxed)[0] : value;
    },
  };
}
