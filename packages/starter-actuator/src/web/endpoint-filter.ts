import type { IncomingMessage } from 'node:http';
import {
  exchangeOf,
  type Filter,
  type FilterChain,
  type Request,
  type Response,
  ResponseStatusError,
} from '@vernal/web';
import type { Endpoint, EndpointReply } from '../endpoints/endpoint.js';
import { ENDPOINT_ROUTE } from './route-name.js';

const MAX_BODY_BYTES = 1024;

/** Serves the endpoints. It is the last filter, so that the application's security rules guard them. */
export class EndpointFilter implements Filter {
  readonly #base: readonly string[];

  constructor(
    basePath: string,
    private readonly endpoints: ReadonlyMap<string, Endpoint>,
    /** Present when the endpoints have a port of their own. */
    private readonly managementPort: { received(request: IncomingMessage): boolean } | undefined,
  ) {
    this.#base = basePath.split('/').filter(Boolean);
  }

  doFilter(request: Request, response: Response, chain: FilterChain): void | Promise<void> {
    if (this.managementPort?.received(request) === false) return chain();
    const exchange = exchangeOf(request);
    const { segments } = exchange.path;
    if (exchange.dispatchType === 'request' && this.#base.every((segment, index) => segments[index] === segment)) {
      const [id, selector, ...more] = segments.slice(this.#base.length);
      const endpoint = id === undefined ? this.#index(exchange.contextPath) : this.endpoints.get(id);
      if (endpoint && more.length === 0 && selector !== '') {
        exchange.attributes.set(ENDPOINT_ROUTE, this.#pathOf(id, selector && '{name}'));
        return serve(endpoint, selector, request, response);
      }
    }
    // The management port never reaches the application's own handlers.
    if (this.managementPort) throw new ResponseStatusError(404);
    return chain();
  }

  #pathOf(...segments: (string | undefined)[]): string {
    return `/${[...this.#base, ...segments].filter(Boolean).join('/')}`;
  }

  #index(contextPath: string): Endpoint | undefined {
    if (this.#base.length === 0 || this.endpoints.size === 0) return undefined;
    const prefix = this.managementPort ? '' : contextPath;
    const links = [...this.endpoints.keys()].map((id) => [id, { href: prefix + this.#pathOf(id) }]);
    return { read: () => ({ body: { _links: Object.fromEntries(links) } }) };
  }
}

async function serve(
  endpoint: Endpoint,
  selector: string | undefined,
  request: Request,
  response: Response,
): Promise<void> {
  const writable = endpoint.write !== undefined && selector !== undefined;
  let reply: EndpointReply | undefined;
  if (request.method === 'GET' || request.method === 'HEAD') reply = await endpoint.read(selector);
  else if (request.method === 'POST' && writable) reply = endpoint.write!(selector, await readJson(request));
  else
    throw new ResponseStatusError(405, undefined, { headers: { Allow: writable ? 'GET, HEAD, POST' : 'GET, HEAD' } });
  if (!reply) throw new ResponseStatusError(404);

  const { status = 200, contentType, body } = reply;
  const text = contentType
    ? String(body)
    : JSON.stringify(body, (_, value) => (typeof value === 'bigint' ? String(value) : value));
  response.statusCode = status;
  response.setHeader('Cache-Control', 'no-store');
  if (text !== undefined) response.setHeader('Content-Type', contentType ?? 'application/json; charset=utf-8');
  response.end(text);
}

async function readJson(request: Request): Promise<unknown> {
  // A page on another site can post a form or plain text here, but not JSON.
  if (!/^application\/json\s*(;|$)/i.test(request.headers['content-type'] ?? ''))
    throw new ResponseStatusError(415, 'Send application/json.');
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > MAX_BODY_BYTES) {
      throw new ResponseStatusError(413, `The body may have ${MAX_BODY_BYTES} bytes at most.`, {
        headers: { Connection: 'close' },
      });
    }
    chunks.push(chunk);
  }
  try {
    return JSON.parse(new TextDecoder().decode(Buffer.concat(chunks)));
  } catch {
    throw new ResponseStatusError(400, 'The body is not JSON.');
  }
}
