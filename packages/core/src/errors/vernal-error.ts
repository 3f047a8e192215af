/** The root of every error that the framework throws. `code` is stable; the message is for people and may change. */
export class VernalError extends Error {
  /** Identifies the kind of fault, such as `NO_SUCH_BEAN`. */
  readonly code: string;

  constructor(code: string, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
    Object.defineProperty(this, 'name', { value: new.target.name, writable: true, configurable: true });
  }
}

/** The message of anything that was thrown. */
export function messageOf(error: unknown): string {
  return typeof error === 'object' && error !== null && 'message' in error ? String(error.message) : String(error);
}
