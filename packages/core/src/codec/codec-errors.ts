import { VernalError } from '../errors/vernal-error.js';

/** A value holds something that would not come back as it went in. */
export class NotSerializableError extends VernalError {
  constructor(
    /** Where in the value it is, such as `cart.items[0].onChange`. */
    readonly path: string,
    problem: string,
  ) {
    super('NOT_SERIALIZABLE', `${path} cannot be stored: ${problem}.`);
  }
}

/** Stored text is damaged, is of a newer format, or names a class that the reader was not told of. */
export class UnreadableValueError extends VernalError {
  constructor(problem: string, cause?: unknown) {
    super('STORED_VALUE_UNREADABLE', `A stored value cannot be read: ${problem}.`, cause ? { cause } : undefined);
  }
}
