import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

/** Runs the built clinic under the demo profile, on a free port. Resolves once it listens. */
export async function startClinic(properties, nodeOptions = []) {
  const settings = { 'vernal.profiles.active': 'demo', 'server.port': 0, ...properties };
  const args = Object.entries(settings).map(([key, value]) => `--${key}=${value}`);
  const child = spawn(process.execPath, [...nodeOptions, 'dist/main.js', ...args], {
    cwd: fileURLToPath(new URL('..', import.meta.url)),
    stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
  });
  child.channel.unref();
  const lines = [];
  const exited = once(child, 'exit');
  const url = await new Promise((resolve, reject) => {
    for (const input of [child.stdout, child.stderr]) {
      createInterface({ input }).on('line', (line) => {
        lines.push(line);
        const listening = /Listening on (http:\/\/[\d.:]+)/.exec(line);
        if (listening) resolve(listening[1]);
      });
    }
    exited.then(() => reject(new Error(`The clinic ended:\n${lines.join('\n')}`)), reject);
  });
  return {
    url,
    child,
    lines,
    async stop(signal = 'SIGTERM') {
      child.kill(signal);
      return (await exited)[0];
    },
  };
}

/** A visitor with a cookie jar, who may turn to any process. */
export class Visitor {
  #cookies = new Map();
  #token;

  get cookie() {
    return [...this.#cookies].map((pair) => pair.join('=')).join('; ');
  }

  async request(url, init = {}) {
    const { cookie } = this;
    const headers = { accept: 'text/html, */*;q=0.8', ...(cookie && { cookie }), ...init.headers };
    const response = await fetch(url, { ...init, headers, redirect: 'manual' });
    for (const line of response.headers.getSetCookie()) this.#cookies.set(.../^([^=]+)=([^;]*)/.exec(line).slice(1));
    const text = await response.text();
    this.#token = /name="_csrf" value="([^"]+)"/.exec(text)?.[1] ?? this.#token;
    return { status: response.status, location: response.headers.get('location'), text };
  }

  /** Posts a form with the CSRF token of the last page. */
  submit(url, fields = {}) {
    return this.request(url, { method: 'POST', body: new URLSearchParams({ ...fields, _csrf: this.#token }) });
  }

  async logIn(origin, username) {
    await this.request(`${origin}/login`);
    const { location } = await this.submit(`${origin}/login`, { username, password: `${username}-demo` });
    return this.request(origin + location);
  }
}
