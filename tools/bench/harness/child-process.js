import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

const PROFILES = fileURLToPath(new URL('../.generated/profiles', import.meta.url));
const MAX_OUTPUT = 8000;
const alive = new Set();

process.on('exit', () => alive.forEach((child) => child.kill('SIGKILL')));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

export function toPath(file) {
  return file instanceof URL ? fileURLToPath(file) : file;
}

/** A contender's own Node process, so that no contender shares a heap or compiled code with another. */
export class Child {
  #process;
  #output = '';
  #exited;
  #name;

  constructor(nodeArguments, { cwd, env }, { name, profile }) {
    const profiling = profile ? ['--cpu-prof', `--cpu-prof-dir=${PROFILES}`, `--cpu-prof-name=${name}.cpuprofile`] : [];
    this.#name = name;
    this.#process = spawn(process.execPath, [...profiling, ...nodeArguments], {
      cwd: toPath(cwd),
      env: { ...process.env, NODE_ENV: 'production', ...env },
      stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
    });
    alive.add(this.#process);
    for (const stream of [this.#process.stdout, this.#process.stderr]) {
      stream.on('data', (chunk) => (this.#output = (this.#output + chunk).slice(-MAX_OUTPUT)));
    }
    // Node emits no 'close' for a child that its parent has disconnected.
    const ends = [once(this.#process, 'exit'), once(this.#process.stderr, 'close')];
    this.#exited = Promise.all(ends).finally(() => alive.delete(this.#process));
  }

  get running() {
    return alive.has(this.#process);
  }

  failure(what = 'ended early') {
    return new Error(`${this.#name} ${what}.\n${this.#output}`);
  }

  /** The next message that the child sends. */
  async receive() {
    const message = await Promise.race([once(this.#process, 'message'), this.#exited.then(() => undefined)]);
    if (!message) throw this.failure();
    return message[0];
  }

  ask(message) {
    this.#process.send(message, () => undefined);
    return this.receive();
  }

  /** Asks it to exit, which lets it write its profile. */
  async stop() {
    const timer = setTimeout(() => this.#process.kill('SIGKILL'), 10_000);
    if (this.#process.connected) this.#process.disconnect();
    await this.#exited;
    clearTimeout(timer);
  }
}
