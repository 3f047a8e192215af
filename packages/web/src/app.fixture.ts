import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { type Agent, type IncomingHttpHeaders, type IncomingMessage, request } from 'node:http';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll } from '@jest/globals';
import {
  AnnotationConfigApplicationContext,
  type ApplicationContext,
  type Class,
  Configuration,
  type Logger,
} from '@vernal/context';
import { Dispatcher, EnableWebMvc, WebOptions, WebServer, type WebServerOptions } from './index.js';

export interface Reply {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly bytes: Buffer;
  readonly text: string;
  readonly json: Record<string, unknown>;
}

export interface Call {
  readonly headers?: Record<string, string>;
  readonly json?: unknown;
  readonly form?: string | Record<string, string>;
  readonly multipart?: FormData;
  readonly body?: string | Buffer;
  readonly agent?: Agent;
}

/** Sends paths exactly as they are spelled, which `fetch` would not, and keeps cookies if it is a browser. */
export class Client {
  readonly cookies = new Map<string, string>();

  constructor(
    readonly port: number,
    private readonly keepsCookies = false,
  ) {}

  browser(): Client {
    return new Client(this.port, true);
  }

  get(path: string, headers?: Record<string, string>): Promise<Reply> {
    return this.send('GET', path, { headers });
  }

  post(path: string, call?: Call): Promise<Reply> {
    return this.send('POST', path, call);
  }

  async send(method: string, path: string, call: Call = {}): Promise<Reply> {
    const response = await this.open(method, path, call);
    const bytes = await buffer(response);
    const text = bytes.toString();
    const json =
      /[/+]json/.test(response.headers['content-type'] ?? '') && text ? (JSON.parse(text) as Reply['json']) : {};
    return { status: response.statusCode!, headers: response.headers, bytes, text, json };
  }

  async open(method: string, path: string, call: Call = {}): Promise<IncomingMessage> {
    const [body, type] = await encode(call);
    const cookie = [...this.cookies].map((pair) => pair.join('=')).join('; ');
    const headers = { ...(type && { 'content-type': type }), ...(cookie && { cookie }), ...call.headers };
    const options = { host: '127.0.0.1', port: this.port, method, path, headers, agent: call.agent ?? false };
    const response = await new Promise<IncomingMessage>((resolve, reject) =>
      request(options, resolve).on('error', reject).end(body),
    );
    for (const line of (this.keepsCookies && response.headers['set-cookie']) || []) {
      const [name = '', value = ''] = line.split(';')[0]!.split('=');
      if (value) this.cookies.set(name, value);
      else this.cookies.delete(name);
    }
    return response;
  }

  /** Writes the pieces with a pause between them, and gives all that comes back until the server closes. */
  async raw(...pieces: string[]): Promise<string> {
    const socket = connect(this.port, '127.0.0.1').setNoDelay();
    let received = '';
    socket.on('data', (data) => (received += String(data))).on('error', () => undefined);
    const closed = new Promise((resolve) => socket.on('close', resolve));
    for (const piece of pieces) {
      socket.write(piece, 'latin1');
      await sleep(5);
    }
    await closed;
    return received;
  }
}

async function encode({ json, form, multipart, body }: Call): Promise<[body?: string | Buffer, type?: string]> {
  if (json !== undefined) return [JSON.stringify(json), 'application/json'];
  if (form)
    return [typeof form === 'string' ? form : String(new URLSearchParams(form)), 'application/x-www-form-urlencoded'];
  if (!multipart) return [body];
  const encoded = new Response(multipart);
  return [Buffer.from(await encoded.arrayBuffer()), encoded.headers.get('content-type')!];
}

export interface App extends Client {
  readonly context: AnnotationConfigApplicationContext;
  /** The warnings and errors that were logged. */
  readonly logged: string[];
}

@Configuration()
@EnableWebMvc()
class WebConfiguration {}

const cleanUps: (() => unknown)[] = [];
afterAll(async () => {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
});

export function recordingLogger(logged: string[]): Logger {
  const record = (message: string, details?: Record<string, unknown>): void =>
    void logged.push(`${message}: ${String(details?.['error'] ?? '')}`);
  const logger: Logger = {
    trace() {},
    debug() {},
    info() {},
    warn: record,
    error: record,
    isEnabled: () => true,
    named: () => logger,
  };
  return logger;
}

/** Starts the classes as an application on a free port, until the test file ends. */
export async function serve(
  classes: Class[],
  { server, parent, ...options }: WebOptions & { server?: WebServerOptions; parent?: ApplicationContext } = {},
): Promise<App> {
  const logged: string[] = [];
  const logger = recordingLogger(logged);
  const context = new AnnotationConfigApplicationContext({ parent, logger });
  context.register(WebConfiguration, ...classes);
  context.registerBean('webOptions', { type: WebOptions, factory: () => options });
  context.registerBean('webServer', {
    beanClass: WebServer,
    factory: () => new WebServer(context.getBean(Dispatcher), { port: 0, address: '127.0.0.1', logger, ...server }),
    dependsOn: ['dispatcher'],
  });
  await context.refresh();
  cleanUps.push(() => context.close());
  return Object.assign(new Client(context.getBean(WebServer).port), { context, logged });
}

/** The message with which the plan refuses the classes. */
export async function planFault(...classes: Class[]): Promise<string> {
  return new AnnotationConfigApplicationContext(WebConfiguration, ...classes).check().then(
    () => 'no fault',
    (error: Error) => error.message,
  );
}

/** A temporary folder with these files in it. */
export function folderWith(files: Record<string, string | Buffer> = {}): string {
  const folder = mkdtempSync(join(tmpdir(), 'vernal-web-'));
  cleanUps.push(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Waits for something that happens after the reply. */
export async function until(condition: () => unknown): Promise<void> {
  for (const deadline = Date.now() + 20_000; !condition(); await sleep(5)) {
    if (Date.now() > deadline) throw new Error(`Still not true: ${String(condition)}`);
  }
}

/** A promise that the test resolves. */
export function gate(): { opened: Promise<void>; open: () => void } {
  let open!: () => void;
  return { opened: new Promise((resolve) => (open = resolve)), open };
}
