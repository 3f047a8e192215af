import { VernalError } from '@vernal/core';

/** A page or a sort was asked for with a value that makes no sense. */
export function invalidPaging(message: string): VernalError {
  return new VernalError('PAGING_INVALID', message);
}
