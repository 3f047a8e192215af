export { SpelEvaluationError, SpelParseError } from './errors/expression-errors.js';
export type { EvaluationContext } from './evaluation/evaluation-context.js';
export { parseExpression, parseTemplate } from './expression/expression.js';
export type { Expression } from './expression/expression.js';
export type { ExpressionReferences } from './expression/references.js';
