import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { startApplication } from '@vernal/boot/internal';
import { type ApplicationContext, Bean, Component, Configuration, Scope } from '@vernal/context';
import {
  createDataSource,
  DataSourceTransactionManager,
  JdbcTemplate,
  TransactionSynchronizationManager,
  TransactionTemplate,
} from '@vernal/jdbc';
import { InMemoryUserDetailsManager, SecurityContextHolder, type UserDetailsService } from '@vernal/security';
import type { HttpSecurity, SecurityFilterChain } from '@vernal/security/web';
import { WebAutoConfiguration } from '@vernal/starter-web';
import {
  type Filter,
  type FilterChain,
  type MultipartFile,
  PostMapping,
  type Request,
  RequestBody,
  type Response,
  RestController,
  WebServer,
} from '@vernal/web';
import { SecurityAutoConfiguration, WebSecurityAutoConfiguration } from './index.js';

const dataSource = createDataSource('sqlite::memory:');
const jdbc = new JdbcTemplate(dataSource);
const transactions = new TransactionTemplate(new DataSourceTransactionManager(dataSource));

@Configuration()
class Security {
  @Bean() chain(http: HttpSecurity): SecurityFilterChain {
    return http
      .authorizeHttpRequests((rules) => rules.anyRequest().authenticated())
      .httpBasic()
      .csrf(false)
      .build();
  }

  @Bean() users(): UserDetailsService {
    return new InMemoryUserDetailsManager({ username: 'ada', password: '{noop}secret' });
  }
}

@Component()
@Scope('request')
class Visit {
  outcome: unknown;
}

/** Begins the transaction before any of the body is read. */
@Component()
class TransactionPerRequest implements Filter {
  ended: Promise<void> | undefined;

  constructor(private readonly visit: Visit) {}

  doFilter({ query }: Request, _: Response, chain: FilterChain) {
    this.visit.outcome = query['outcome'];
    return (this.ended = transactions.execute(async (status) => {
      await chain();
      if (query['outcome'] === 'rollback') status.setRollbackOnly();
    }));
  }
}

@RestController()
class Notes {
  constructor(private readonly visit: Visit) {}

  @PostMapping('/json') json(@RequestBody() body: { note: string }) {
    return this.save(body.note);
  }

  @PostMapping('/form') form(note: string) {
    return this.save(note);
  }

  @PostMapping('/upload') async upload(note: MultipartFile) {
    return this.save(String(await note.getBytes()));
  }

  private async save(note: string) {
    await jdbc.update('insert into note values (?)', [note]);
    return {
      user: SecurityContextHolder.getAuthentication()?.name,
      outcome: this.visit.outcome,
      inTransaction: TransactionSynchronizationManager.isActualTransactionActive(),
    };
  }
}

let context: ApplicationContext;
beforeAll(async () => {
  await jdbc.execute('create table note (body text)');
  const starters = [WebAutoConfiguration, SecurityAutoConfiguration, WebSecurityAutoConfiguration];
  context = await startApplication([...starters, Security, Visit, TransactionPerRequest, Notes], {
    properties: { 'server.port': 0, 'server.address': '127.0.0.1' },
    logWriter: () => undefined,
  });
});

afterAll(async () => {
  await context.close();
  await dataSource.close();
});

async function postSlowly(path: string, type: string, chunks: string[]): Promise<unknown> {
  const options = { method: 'POST', auth: 'ada:secret', agent: false, headers: { 'content-type': type } };
  const call = request(context.getBean(WebServer).url + path, options);
  const reply = new Promise<string>((resolve, reject) =>
    call.on('response', (response) => resolve(text(response))).on('error', reject),
  );
  for (const chunk of chunks) {
    call.write(chunk);
    await sleep(20);
  }
  call.end();
  return JSON.parse(await reply);
}

test.each([
  ['/json', 'application/json', ['{"note"', ':"Hel', 'lo"}']],
  ['/form', 'application/x-www-form-urlencoded', ['no', 'te=Hel', 'lo']],
  [
    '/upload',
    'multipart/form-data; boundary=b',
    ['--b\r\nContent-Disposition: form-data; name="note"; filename="a.txt"\r\n\r\nHel', 'lo\r\n--b', '--\r\n'],
  ],
])('the transaction, the user and the request scope outlast a slow body sent to %s', async (path, type, chunks) => {
  await jdbc.update('delete from note');
  for (const outcome of ['rollback', 'commit']) {
    const reply = await postSlowly(`${path}?outcome=${outcome}`, type, chunks);
    expect(reply).toEqual({ user: 'ada', outcome, inTransaction: true });
    await context.getBean(TransactionPerRequest).ended;
    expect(await jdbc.query('select body from note')).toEqual(outcome === 'commit' ? [{ body: 'Hello' }] : []);
  }
});
