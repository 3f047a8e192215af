import { VernalError } from '@vernal/core';

/** No message has any of the codes, and no default was given. */
export class NoSuchMessageError extends VernalError {
  constructor(
    readonly codes: readonly string[],
    readonly locale: string,
  ) {
    super(
      'NO_SUCH_MESSAGE',
      `There is no message ${codes.map((code) => `'${code}'`).join(' or ')} for the locale ${locale}.`,
    );
  }
}

/** A message's pattern is malformed, or an argument does not suit its format. */
export class MessageFormatError extends VernalError {
  constructor(message: string) {
    super('MESSAGE_INVALID', message);
  }
}
