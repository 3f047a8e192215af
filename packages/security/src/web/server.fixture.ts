import { type IncomingHttpHeaders, request } from 'node:http';
import { AnnotationConfigApplicationContext } from '@vernal/context';
import { Bean, type Class, Configuration, EventListener, type Logger } from '@vernal/core';
import { Dispatcher, EnableWebMvc, WebServer } from '@vernal/web';
import {
  type AuditEvent,
  DelegatingPasswordEncoder,
  EnableMethodSecurity,
  InMemoryUserDetailsManager,
  type PasswordEncoder,
  RoleHierarchy,
  type UserDetailsService,
} from '../index.js';
import { EnableWebSecurity, HttpSecurity, SecurityFilterChain } from './index.js';

@Configuration()
@EnableWebMvc()
@EnableWebSecurity()
@EnableMethodSecurity()
export class Secured {
  readonly events: AuditEvent[] = [];

  @EventListener() record(event: AuditEvent) {
    this.events.push(event);
  }
  @Bean() encoder(): PasswordEncoder {
    return new DelegatingPasswordEncoder('noop');
  }
  @Bean() roles(): RoleHierarchy {
    return new RoleHierarchy({ ADMIN: ['USER'] });
  }
}

@Configuration()
export class Users {
  @Bean() accounts(): UserDetailsService {
    return new InMemoryUserDetailsManager(
      { username: 'ada', password: '{noop}sécret:1', roles: ['ADMIN'] },
      { username: 'bob', password: '{noop}secret', roles: ['USER'] },
    );
  }
}

export interface Reply {
  status: number;
  headers: IncomingHttpHeaders;
  text: string;
}

export interface Sending {
  method?: string;
  headers?: Record<string, string>;
  form?: Record<string, string>;
  body?: string;
}

/** A client that keeps one cookie, and sends a path exactly as it is written. */
export class Browser {
  cookie: string | undefined;

  constructor(readonly port: number) {}

  send(path: string, { form, method = form ? 'POST' : 'GET', headers = {}, body }: Sending = {}): Promise<Reply> {
    const all = {
      ...(this.cookie && { cookie: this.cookie }),
      ...(form && { 'content-type': 'application/x-www-form-urlencoded' }),
      ...headers,
    };
    return new Promise((resolve, reject) => {
      const sent = request({ host: '127.0.0.1', port: this.port, path, method, headers: all }, (response) => {
        let text = '';
        this.cookie = response.headers['set-cookie']?.[0]?.split(';')[0] ?? this.cookie;
        response.on('data', (chunk) => (text += chunk));
        response.on('end', () => resolve({ status: response.statusCode!, headers: response.headers, text }));
      });
      sent.on('upgrade', ({ headers }, socket) => {
        socket.destroy();
        resolve({ status: 101, headers, text: '' });
      });
      sent.on('error', reject).end(form ? String(new URLSearchParams(form)) : body);
    });
  }

  async status(path: string, sending?: Sending): Promise<number> {
    return (await this.send(path, sending)).status;
  }

  async csrf(page = '/login'): Promise<string> {
    return /name="_csrf" value="([^"]+)"/.exec((await this.send(page)).text)![1]!;
  }

  async logIn(username = 'bob', password = 'secret'): Promise<Reply> {
    return this.send('/login', { form: { username, password, _csrf: await this.csrf() } });
  }
}

export const basic = (pair: string): Sending => ({
  headers: { authorization: `Basic ${Buffer.from(pair).toString('base64')}` },
});

const running: (() => Promise<void>)[] = [];

/** Serves the classes on a free port, behind a chain for each function. */
export async function serve(classes: Class[], ...chains: ((http: HttpSecurity) => HttpSecurity)[]) {
  const log: string[] = [];
  const write = (message: string) => void log.push(message);
  const logger: Logger = {
    trace() {},
    debug() {},
    info() {},
    warn: write,
    error: write,
    isEnabled: () => false,
    named: () => logger,
  };
  const context = new AnnotationConfigApplicationContext({ logger });
  context.register(Secured, ...classes);
  chains.forEach((configure, order) =>
    context.registerBean(`chain${order}`, {
      type: SecurityFilterChain,
      order,
      factory: () => configure(context.getBean(HttpSecurity)).build(),
    }),
  );
  await context.refresh();
  const server = new WebServer(context.getBean(Dispatcher), { port: 0, address: '127.0.0.1' });
  await server.start();
  running.push(() => server.stop().then(() => context.close()));
  return { context, log, events: context.getBean(Secured).events, browser: () => new Browser(server.port) };
}

export async function stopServers(): Promise<void> {
  await Promise.all(running.splice(0).map((stop) => stop()));
}
