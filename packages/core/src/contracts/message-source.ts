import { coreToken } from '../types/type-key.js';

/** Finds and formats text in a locale. */
export interface MessageSource {
  /**
   * The message for the code, or for the first of several codes that has one. The locale defaults to that of the
   * execution context. Throws `NoSuchMessageError` if there is neither a message nor a default.
   */
  getMessage(
    code: string | readonly string[],
    args?: readonly unknown[],
    locale?: string,
    defaultMessage?: string,
  ): string;
}

/** The token of {@link MessageSource}. */
export const MessageSource = coreToken<MessageSource>('MessageSource');
