import { type Logger, VernalError } from '@vernal/core';
import { EMPTY_CONTEXT, messageOf, runInContext } from '@vernal/core/internal';
import { RedisConnectionFailureError } from './redis-errors.js';

/** How to reach Redis. Times are milliseconds. */
export interface ConnectionSettings {
  readonly url: string;
  readonly keyPrefix: string;
  readonly timeout: number;
  readonly connectTimeout: number;
}

interface Client {
  readonly isOpen: boolean;
  sendCommand(args: string[]): Promise<unknown>;
  destroy(): void;
}

/** Part of every key, so that a release which stores things differently never misreads what an older one wrote. */
const FORMAT_VERSION = 'v1';
const FIRST_RETRY = 50;
const SLOWEST_RETRY = 1000;
const REFUSED_SETTINGS = /^(WRONGPASS|NOAUTH|NOPERM|ERR (AUTH|invalid password|DB index))/;
/** After a failover the address may lead to another server, which only a new connection reaches. */
const WRONG_SERVER = /^(READONLY|MASTERDOWN|LOADING)/;

/**
 * One connection that never makes a caller wait for an outage: while Redis is away every command fails at once, and
 * the connection is made again in the background.
 */
export class RedisConnection {
  /** The host and port, without the credentials. */
  readonly address: string;
  readonly #recoveryListeners: (() => void)[] = [];
  #client: Client | undefined;
  #attempt: Client | undefined;
  #outage: string | undefined;
  #retry: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(
    private readonly settings: ConnectionSettings,
    private readonly logger: Logger,
  ) {
    this.address = addressOf(settings.url);
  }

  /** Makes the first attempt. Refused credentials stop the start; a server that is away does not. */
  async open(): Promise<void> {
    try {
      await this.#connect();
    } catch (error) {
      if (!REFUSED_SETTINGS.test(messageOf(error))) return this.#recover(error, FIRST_RETRY);
      throw new VernalError(
        'REDIS_REFUSED',
        `Redis at ${this.address} refused the connection: ${messageOf(error)}\n\n` +
          'Check the user, the password and the database number in vernal.redis.url.',
      );
    }
  }

  close(): void {
    this.#closed = true;
    this.#outage = 'the connection has been closed.';
    clearTimeout(this.#retry);
    discard(this.#attempt);
    discard(this.#client);
    this.#client = undefined;
  }

  /** Calls the listener each time Redis is back after an outage. */
  onRecovery(listener: () => void): void {
    this.#recoveryListeners.push(listener);
  }

  key(kind: string, name: string): string {
    return `${this.settings.keyPrefix}${FORMAT_VERSION}:${kind}:${name}`;
  }

  async send<T>(...command: (string | number)[]): Promise<T> {
    return this.#send(command);
  }

  /** Runs a Lua script, which is atomic. Keys and arguments travel beside it and are never part of its text. */
  async run<T>(script: string, keys: readonly string[], args: readonly (string | number)[]): Promise<T> {
    return this.#send(['EVAL', script, keys.length, ...keys, ...args]);
  }

  async #send<T>(command: readonly (string | number)[]): Promise<T> {
    const client = this.#client;
    if (!client) throw new RedisConnectionFailureError(this.address, this.#outage ?? 'it is not connected yet.');
    try {
      return (await within(this.settings.timeout, client.sendCommand(command.map(String)))) as T;
    } catch (error) {
      // Replies come in order, so behind one that is late every later command would wait as well.
      if (error instanceof NoAnswer || WRONG_SERVER.test(messageOf(error))) this.#lose(client, error);
      if (this.#client !== client) throw new RedisConnectionFailureError(this.address, this.#outage ?? reasonOf(error));
      throw new VernalError('REDIS_COMMAND_FAILED', `Redis refused a command: ${messageOf(error)}`, { cause: error });
    }
  }

  async #connect(): Promise<void> {
    const { createClient } = await import('@redis/client');
    if (this.#closed) return;
    const { url, connectTimeout } = this.settings;
    // The client's own reconnection would wait for ever on a server that accepts a socket and then says nothing.
    const socket = { connectTimeout, reconnectStrategy: false } as const;
    const client = createClient({ url, socket, RESP: 2, disableOfflineQueue: true, disableClientInfo: true });
    client.on('error', (error: unknown) => this.#lose(client, error));
    this.#attempt = client;
    try {
      await within(
        connectTimeout,
        client.connect().then(() => client.ping()),
      );
    } catch (error) {
      discard(client);
      throw error;
    }
    if (this.#closed) return discard(client);
    this.#client = client;
    if (this.#outage === undefined) return;
    this.#outage = undefined;
    this.logger.info(`Redis at ${this.address} is available again.`);
    for (const listener of this.#recoveryListeners) listener();
  }

  #lose(client: Client, error: unknown): void {
    if (this.#client !== client) return;
    this.#client = undefined;
    this.#recover(error, FIRST_RETRY);
    discard(client);
  }

  #recover(error: unknown, delay: number): void {
    if (this.#closed) return;
    const reason = reasonOf(error);
    if (this.#outage === undefined) this.logger.warn(`Redis at ${this.address} is not available: ${reason}`);
    this.#outage = reason;
    const retry = (): void =>
      void this.#connect().catch((next: unknown) => this.#recover(next, Math.min(delay * 2, SLOWEST_RETRY)));
    // The request that met the outage must not live on in the new socket's context.
    this.#retry = runInContext(EMPTY_CONTEXT, () => setTimeout(retry, delay));
  }
}

class NoAnswer extends Error {}

function within<T>(millis: number, reply: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    // After a stall of this process, timers fire before sockets are read. One more turn lets a waiting reply win.
    const giveUp = (): unknown => setImmediate(() => reject(new NoAnswer(`it did not answer within ${millis} ms.`)));
    const timer = setTimeout(giveUp, millis);
    reply.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

function discard(client: Client | undefined): void {
  if (client?.isOpen) client.destroy();
}

/** A refused connection to a name with several addresses has a code and no message. */
function reasonOf(error: unknown): string {
  return messageOf(error) || String((error as NodeJS.ErrnoException).code);
}

function addressOf(url: string): string {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (parsed && /^rediss?:$/.test(parsed.protocol) && parsed.hostname && /^(\/\d*)?$/.test(parsed.pathname)) {
    return `${parsed.hostname}:${parsed.port || 6379}`;
  }
  // The value is not repeated, since it may hold a password.
  throw new VernalError(
    'REDIS_URL_INVALID',
    'vernal.redis.url is not a Redis URL.\n\n' +
      'Write redis://user:password@host:6379/0, or rediss:// for TLS. Only the host is required. ' +
      'Percent-encode any of @ / : # ? in the password.',
  );
}
