/** An event with a name, an id or a retry time. Any other value that a handler yields is sent as data alone. */
export class ServerSentEvent<T = unknown> {
  constructor(
    /** Text is sent as it is, and anything else as JSON. */
    readonly data: T,
    readonly options: { readonly event?: string; readonly id?: string | number; readonly retryMillis?: number } = {},
  ) {}
}
