import { VernalError } from '../errors/vernal-error.js';

const MAX_SHOWN = 60;

/** A value is not a valid spelling of the type that it must have. */
export class TypeMismatchError extends VernalError {
  constructor(
    value: unknown,
    /** What would have been accepted, as it reads in a sentence: `a number`. */
    readonly expected: string,
  ) {
    super('TYPE_MISMATCH', `${describeValue(value)} is not ${expected}.`);
  }
}

/** No conversion leads from a value of this kind to the type that it must have. */
export class ConversionNotSupportedError extends VernalError {
  constructor(
    value: unknown,
    readonly requiredType: string,
  ) {
    super('CONVERSION_NOT_SUPPORTED', `${describeValue(value)} cannot be converted to ${requiredType}.`);
  }
}

function describeValue(value: unknown): string {
  if (typeof value === 'string')
    return JSON.stringify(value.length > MAX_SHOWN ? `${value.slice(0, MAX_SHOWN)}…` : value);
  if (typeof value === 'function') return 'A function';
  if (typeof value !== 'object' || value === null) return String(value);
  const name = (Object.getPrototypeOf(value) as object | null)?.constructor?.name;
  return name === undefined || name === 'Object' ? 'An object' : `An instance of ${name}`;
}
