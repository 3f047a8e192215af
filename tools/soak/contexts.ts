// Opens and closes a thousand contexts that use every kind of resource, and checks that nothing of them is left.
import { once } from 'node:events';
import { get } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { Aspect, Before, Cacheable, EnableAspects, EnableCaching } from '@vernal/aop';
import {
  AnnotationConfigApplicationContext,
  Async,
  Bean,
  Configuration,
  type ContextRefreshedEvent,
  EnableAsync,
  EnableScheduling,
  EventListener,
  Scheduled,
} from '@vernal/context';
import {
  createDataSource,
  type DataSource,
  DataSourceTransactionManager,
  EnableTransactionManagement,
  JdbcTemplate,
  Transactional,
} from '@vernal/jdbc';
import { type Dispatcher, EnableWebMvc, GetMapping, type HttpSession, RestController, WebServer } from '@vernal/web';

const COUNT = 1000;
const MAX_GROWTH_EACH = 256;

@Configuration()
@EnableAspects()
@EnableAsync()
@EnableCaching()
@EnableScheduling()
@EnableTransactionManagement()
@EnableWebMvc()
class Config {
  @Bean() dataSource(): DataSource {
    return createDataSource('sqlite::memory:');
  }
  @Bean() transactions(dataSource: DataSource): DataSourceTransactionManager {
    return new DataSourceTransactionManager(dataSource);
  }
  @Bean() server(dispatcher: Dispatcher): WebServer {
    return new WebServer(dispatcher, { port: 0, address: '127.0.0.1' });
  }
}

@Aspect()
class Watcher {
  @Before('execution(* Answers.*(..))') watch(): void {}
}

@RestController()
class Answers {
  constructor(private readonly dataSource: DataSource) {}
  @GetMapping('/') get(session: HttpSession): Promise<unknown> {
    session.setAttribute('seen', true);
    return this.find();
  }
  @Cacheable('answers') @Transactional() async find(): Promise<unknown> {
    return new JdbcTemplate(this.dataSource).queryForValue('select 42');
  }
  @Async() @EventListener() async greet(_event: ContextRefreshedEvent): Promise<void> {}
  @Scheduled({ fixedRate: '1h' }) tick(): void {}
}

async function cycle(count: number): Promise<{ heap: number; handles: number; alive: number }> {
  const closed: WeakRef<object>[] = [];
  for (let done = 0; done < count; done++) {
    const context = new AnnotationConfigApplicationContext(Config, Watcher, Answers);
    await context.refresh();
    // Not `fetch`, which keeps a pool for every port that it has seen.
    const [reply] = await once(get(context.getBean(WebServer).url, { agent: false }), 'response');
    const answer = await text(reply);
    if (answer !== '42') throw new Error(`The context answered ${answer}.`);
    await context.close();
    closed.push(new WeakRef(context));
  }
  for (let round = 0; round < 4; round++) {
    await sleep(500);
    globalThis.gc!();
  }
  const alive = closed.filter((context) => context.deref()).length;
  return { heap: process.memoryUsage().heapUsed, handles: process.getActiveResourcesInfo().length, alive };
}

// The npm script turns the optimising compilers off, since their code grows the heap for thousands of rounds.
const before = await cycle(300);
const after = await cycle(COUNT);
console.table({ before, after });
// The engine may keep the last one for a while, in a register or an inline cache.
const leaks = after.alive > 1 || after.handles > before.handles || after.heap - before.heap > COUNT * MAX_GROWTH_EACH;
console.log(leaks ? 'FAILED' : 'ok    ', `${COUNT} contexts left nothing behind`);
if (leaks) process.exitCode = 1;
