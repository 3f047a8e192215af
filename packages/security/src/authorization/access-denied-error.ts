import { VernalError } from '@vernal/core';

/** The user is logged in, and may not do this. Over HTTP it is a 403. Your own code may throw it too. */
export class AccessDeniedError extends VernalError {
  constructor(message = 'Access is denied.', options?: { cause?: unknown }) {
    super('ACCESS_DENIED', message, options);
  }
}
