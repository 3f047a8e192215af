/** What an endpoint answers. A body is sent as JSON unless it has a `contentType`. */
export interface EndpointReply {
  readonly status?: number;
  readonly contentType?: string;
  readonly body?: unknown;
}

/** One thing that the actuator serves. `selector` is the path segment after its id. No reply means 404. */
export interface Endpoint {
  read(selector: string | undefined): EndpointReply | undefined | Promise<EndpointReply | undefined>;
  write?(selector: string, body: unknown): EndpointReply;
}

/** An endpoint that has one document and no selector. */
export function documentEndpoint(read: () => unknown): Endpoint {
  return { read: async (selector) => (selector === undefined ? { body: await read() } : undefined) };
}
