import { VernalError } from '@vernal/core';

/** A migration is misnamed, unreadable, edited, missing or failed. The message says which, and what to do. */
export class MigrationError extends VernalError {}
