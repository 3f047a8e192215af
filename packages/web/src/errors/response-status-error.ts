import { STATUS_CODES } from 'node:http';
import { VernalError } from '@vernal/core';

/** What a {@link ResponseStatusError} adds to its reply. */
export interface ResponseStatusErrorOptions {
  readonly headers?: Readonly<Record<string, string | readonly string[]>>;
  /** Further members of the problem document. `type` and `title` replace the defaults. */
  readonly properties?: Readonly<Record<string, unknown>>;
  readonly cause?: unknown;
}

/** Ends a request with a status. `detail` is shown to the client. */
export class ResponseStatusError extends VernalError {
  readonly status: number;
  readonly detail: string | undefined;
  readonly headers: Readonly<Record<string, string | readonly string[]>>;
  readonly properties: Readonly<Record<string, unknown>>;

  constructor(status: number, detail?: string, options: ResponseStatusErrorOptions = {}) {
    super('RESPONSE_STATUS', detail ?? STATUS_CODES[status] ?? `Status ${status}`, options);
    this.status = status;
    this.detail = detail;
    this.headers = options.headers ?? {};
    this.properties = options.properties ?? {};
  }
}

/** The body is missing, or is not the text or the JSON that it claims to be. It is a 400. */
export class HttpMessageNotReadableError extends ResponseStatusError {
  constructor(detail: string) {
    super(400, detail);
  }
}
