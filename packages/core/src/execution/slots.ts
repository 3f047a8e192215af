import { ContextSlot } from './execution-context.js';

/** Gives the current locale, as a language tag. It is a function so that a request resolves it only when asked. */
export const localeSlot = new ContextSlot<() => string | undefined>('locale', { inheritable: true });

/** Gives the id of the request being served, for log lines. It is a function so that an id is made only when asked. */
export const requestIdSlot = new ContextSlot<() => string>('request id', { inheritable: true });

/**
 * Present inside a transaction. It lets a cache hold its writes until the commit without knowing about databases.
 * Whoever starts or suspends a transaction sets it.
 */
export const commitSlot = new ContextSlot<{ afterCommit(action: () => unknown): void }>('commit');
