import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** A redis-server that a test may kill or freeze. It keeps its data across restarts. */
export class RedisServer {
  readonly #folder = mkdtempSync(join(tmpdir(), 'vernal-redis-'));
  #process: ChildProcess | undefined;
  #port = 0;

  url(password = 'open-sesame'): string {
    return `redis://:${password}@127.0.0.1:${this.#port}`;
  }

  async start(): Promise<void> {
    if (this.#process) return void this.#process.kill('SIGCONT');
    this.#port ||= await freePort();
    const options = {
      bind: '127.0.0.1',
      port: this.#port,
      dir: this.#folder,
      requirepass: 'open-sesame',
      appendonly: 'yes',
    };
    const server = spawn(
      'redis-server',
      Object.entries(options).flatMap(([name, value]) => [`--${name}`, String(value)]),
    );
    this.#process = server;
    await new Promise<void>((resolve, reject) => {
      let output = '';
      server.stdout.on('data', (chunk) => (output += chunk).includes('Ready to accept connections') && resolve());
      server.on('error', reject).on('exit', () => reject(new Error(`redis-server ended:\n${output}`)));
    });
  }

  /** It keeps its sockets and answers nothing, like a server behind a broken network. */
  freeze(): void {
    this.#process!.kill('SIGSTOP');
  }

  async kill(): Promise<void> {
    const server = this.#process;
    this.#process = undefined;
    if (server?.kill('SIGKILL')) await once(server, 'exit');
  }

  async remove(): Promise<void> {
    await this.kill();
    rmSync(this.#folder, { recursive: true, force: true });
  }
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** Repeats the check until it passes, and throws its last failure after twenty seconds. */
export async function eventually<T>(check: () => T | Promise<T>): Promise<T> {
  for (const deadline = Date.now() + 20_000; ; await sleep(20)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}
