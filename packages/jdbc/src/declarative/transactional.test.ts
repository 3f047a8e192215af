import { afterEach, describe, expect, test } from '@jest/globals';
import { AnnotationConfigApplicationContext } from '@vernal/context';
import {
  type ApplicationEventPublisher,
  Bean,
  type Class,
  Configuration,
  PostConstruct,
  Primary,
  Qualifier,
  Service,
} from '@vernal/core';
import { type Client, failureOf, testDialects, useDatabase } from '../datasource/database.fixture.js';
import {
  createDataSource,
  currentTransactionStatus,
  type DataSource,
  DataSourceTransactionManager,
  EnableTransactionManagement,
  JdbcTemplate,
  Transactional,
  TransactionalEventListener,
  TransactionSynchronizationManager,
} from '../index.js';

const { getCurrentTransactionName, isCurrentTransactionReadOnly, isActualTransactionActive } =
  TransactionSynchronizationManager;

@Configuration()
@EnableTransactionManagement()
class Transactions {}

const contexts: AnnotationConfigApplicationContext[] = [];
afterEach(async () => void (await Promise.all(contexts.splice(0).map((context) => context.close()))));

async function start(db: Client | undefined, ...classes: Class[]) {
  const context = new AnnotationConfigApplicationContext(...classes);
  if (db) {
    context.beanFactory.registerSingleton('jdbc', db.jdbc);
    context.beanFactory.registerSingleton('manager', db.manager);
  }
  contexts.push(context);
  await context.refresh();
  return context;
}

class Added {
  constructor(readonly name: string) {}
}

class Counted {}

@Service()
@Transactional({ readOnly: true })
class Stock {
  inTransactionAtStart: unknown;

  constructor(
    private readonly jdbc: JdbcTemplate,
    private readonly events: ApplicationEventPublisher,
  ) {}

  @PostConstruct() async open() {
    this.inTransactionAtStart = isActualTransactionActive();
  }

  @Transactional() async add(...names: string[]) {
    for (const name of names) {
      await this.jdbc.update('insert into item (name) values (?)', [name]);
      await this.events.publishEvent(new Added(name));
    }
  }

  @Transactional() async rehearse(name: string) {
    await this.add(name);
    currentTransactionStatus().setRollbackOnly();
  }

  @Transactional({ propagation: 'NOT_SUPPORTED' }) async addEach(...names: string[]) {
    for (const name of names) await this.add(name, name === 'bad' ? name : `${name}2`).catch(() => {});
  }

  async describe() {
    return [getCurrentTransactionName(), isCurrentTransactionReadOnly()];
  }

  label() {
    return 'stock';
  }
}

describe.each(testDialects)('on %s', (dialect) => {
  const suite = useDatabase(dialect);

  test("a method's annotation wins over its class's, which skips synchronous methods and callbacks", async () => {
    const stock = (await start(suite.db, Transactions, Stock)).getBean(Stock);
    await stock.add('a');
    await expect(stock.add('b', 'a')).rejects.toMatchObject({ code: 'DUPLICATE_KEY' });
    await stock.rehearse('c');
    expect(await suite.db.names()).toEqual(['a']);
    expect(await stock.describe()).toEqual(['Stock.describe', true]);
    expect([stock.label(), stock.inTransactionAtStart]).toEqual(['stock', false]);
  });

  test('a call on this has its transaction too', async () => {
    await (await start(suite.db, Transactions, Stock)).getBean(Stock).addEach('a', 'bad');
    expect(await suite.db.names()).toEqual(['a', 'a2']);
  });

  test('listeners hear their phase, their writes persist, and an event from before the commit is delivered', async () => {
    const heard: string[] = [];
    @Service()
    class Audit {
      constructor(private readonly events: ApplicationEventPublisher) {}
      @TransactionalEventListener({ phase: 'BEFORE_COMMIT' }) async check({ name }: Added) {
        if (name === 'vetoed') throw new RangeError(name);
        await this.events.publishEvent(new Counted());
      }
      @TransactionalEventListener({ phase: 'BEFORE_COMMIT' }) counting(event: Counted) {
        heard.push('counting');
      }
      @TransactionalEventListener() counted(event: Counted) {
        heard.push('counted');
      }
      @TransactionalEventListener() @Transactional() async record({ name }: Added) {
        await suite.db.add(`saw ${name}`);
      }
      @TransactionalEventListener({ phase: 'AFTER_ROLLBACK' }) async undone({ name }: Added) {
        await suite.db.add(`lost ${name}`);
      }
      @TransactionalEventListener({ phase: 'AFTER_COMPLETION', fallbackExecution: true }) ended({ name }: Added) {
        heard.push(`ended ${name}`);
      }
    }
    const context = await start(suite.db, Transactions, Stock, Audit);
    await context.getBean(Stock).add('a');
    await expect(context.getBean(Stock).add('vetoed')).rejects.toThrow('vetoed');
    await context.publishEvent(new Added('outside'));
    expect(heard).toEqual(['counting', 'ended a', 'counted', 'ended vetoed', 'ended outside']);
    expect(await suite.db.names()).toEqual(['a', 'lost vetoed', 'saw a']);
    expect(suite.db.logger.lines).toEqual([]);
  });
});

describe('a start', () => {
  const suite = useDatabase('sqlite');

  test('stops when nothing would enforce the annotation', async () => {
    await expect(start(suite.db, Stock)).rejects.toThrow('transaction management');
    @Service()
    class Lonely {
      @Transactional() async run() {}
    }
    await expect(start(undefined, Transactions, Lonely)).rejects.toThrow(
      'Lonely has @Transactional(), but there is no transaction manager.',
    );
  });

  test('lists each annotation that would do nothing', async () => {
    @Service()
    class Misplaced {
      @Transactional() arrow = async () => {};
      @Transactional() static async shared() {}
      @Transactional() sync() {}
      @Transactional() async *rows() {}
      @Transactional({ timeout: -5 }) async hurried() {}
    }
    @Service()
    @Transactional()
    class Idle {
      sync() {}
    }
    const { message } = await failureOf(start(suite.db, Transactions, Misplaced, Idle));
    for (const part of [
      'Misplaced.arrow',
      'Misplaced.shared()',
      'Misplaced.sync()',
      'Misplaced.rows()',
      'Misplaced.hurried has the timeout',
      'on Idle',
    ]) {
      expect(message).toContain(part);
    }
  });
});

test('several data sources are told apart by qualifier, each with its own transaction', async () => {
  const open = async () => {
    const dataSource = createDataSource('sqlite::memory:');
    await new JdbcTemplate(dataSource).execute('create table entry (n integer)');
    return dataSource;
  };
  @Configuration()
  class Databases {
    @Bean() @Primary() orders(): Promise<DataSource> {
      return open();
    }
    @Bean() audit(): Promise<DataSource> {
      return open();
    }
    @Bean() @Primary() orderManager(dataSource: DataSource) {
      return new DataSourceTransactionManager(dataSource);
    }
    @Bean() @Qualifier('auditing') auditManager(@Qualifier('audit') dataSource: DataSource) {
      return new DataSourceTransactionManager(dataSource);
    }
  }
  @Service()
  class Desk {
    readonly templates: JdbcTemplate[];
    constructor(orders: DataSource, @Qualifier('audit') audit: DataSource) {
      this.templates = [new JdbcTemplate(orders), new JdbcTemplate(audit)];
    }
    @Transactional() async order() {
      await this.writeBoth();
      throw new RangeError('declined');
    }
    @Transactional('auditing') async writeBoth() {
      for (const jdbc of this.templates) await jdbc.update('insert into entry values (1)');
    }
  }
  @Service()
  class Typo {
    @Transactional('audits') async run() {}
  }
  const desk = (await start(undefined, Transactions, Databases, Desk)).getBean(Desk);
  await expect(desk.order()).rejects.toThrow('declined');
  expect(await Promise.all(desk.templates.map((jdbc) => jdbc.queryForValue('select count(*) from entry')))).toEqual([
    0, 1,
  ]);
  await expect(start(undefined, Transactions, Databases, Typo)).rejects.toThrow(
    /no transaction manager 'audits'[^]*orderManager, auditManager/,
  );
});
