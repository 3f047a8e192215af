import { VernalError } from '@vernal/core';

/** The text of a pointcut, and where it was written. */
export interface PointcutSource {
  readonly text: string;
  /** Such as `@Around on Timing.time() at src/timing.ts:6`. */
  readonly place: string;
}

/** A pointcut is malformed, or refers to something that does not exist. */
export class PointcutError extends VernalError {
  /** The pointcut as it was written. */
  readonly expression: string;
  /** Where in it the fault is, counted from 1. */
  readonly column: number;

  constructor({ text, place }: PointcutSource, position: number, problem: string) {
    super(
      'POINTCUT_INVALID',
      `The pointcut of ${place} is invalid at column ${position + 1}: ${problem}.\n\n` +
        `  ${text.replace(/\s/g, ' ')}\n  ${' '.repeat(position)}^`,
    );
    this.expression = text;
    this.column = position + 1;
  }
}
