import { VernalError } from '@vernal/core';

const EXCERPT_REACH = 60;

function pointAt(reason: string, expression: string, position: number): string {
  const start = Math.max(0, position - EXCERPT_REACH);
  const excerpt = expression.slice(start, position + EXCERPT_REACH).replace(/\p{Cc}/gu, ' ');
  return `${reason} (column ${position + 1})\n\n  ${excerpt}\n  ${' '.repeat(position - start)}^`;
}

/** The text is not a valid expression. */
export class SpelParseError extends VernalError {
  /** Where in the text the fault is, counted from 1. */
  readonly column: number;

  constructor(
    reason: string,
    readonly expression: string,
    position: number,
  ) {
    super('EXPRESSION_INVALID', pointAt(reason, expression, position));
    this.column = position + 1;
  }
}

/** A valid expression could not be evaluated against the values that it met. */
export class SpelEvaluationError extends VernalError {
  /** Where in the text the fault is, counted from 1. */
  readonly column: number;

  constructor(
    reason: string,
    readonly expression: string,
    position: number,
    options?: { cause?: unknown },
  ) {
    super('EXPRESSION_FAILED', pointAt(reason, expression, position), options);
    this.column = position + 1;
  }
}

/** No value of this type converts to the type that an operator needs. */
export class ConverterNotFoundError extends VernalError {
  constructor(message: string) {
    super('CONVERTER_NOT_FOUND', message);
  }
}

/** Some values of this type convert to the type that an operator needs, but not this one. */
export class ConversionFailedError extends VernalError {
  constructor(message: string) {
    super('CONVERSION_FAILED', message);
  }
}

/** Throws a {@link SpelEvaluationError} that points at one place in an expression. */
export type Fail = (reason: string, cause?: unknown) => never;

export function failAt(expression: string, position: number): Fail {
  return (reason, cause) => {
    throw new SpelEvaluationError(reason, expression, position, cause === undefined ? undefined : { cause });
  };
}
