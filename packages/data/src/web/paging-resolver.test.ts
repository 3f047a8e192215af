import { afterAll, beforeAll, expect, test } from '@jest/globals';
import {
  AnnotationConfigApplicationContext,
  Bean,
  Configuration,
  type Logger,
  MapPropertySource,
} from '@vernal/context';
import { createDataSource, type DataSource } from '@vernal/jdbc';
import { Dispatcher, EnableWebMvc, GetMapping, PostMapping, RequestBody, RestController } from '@vernal/web';
import supertest from 'supertest';
import { EnableRepositories, type Page, type Pageable, Sort } from '../index.js';
import { createTables, Owner, Owners, type Pet } from '../repository/clinic.fixture.js';
import { EnableDataWebSupport, PageableDefault } from '../web.js';

@Configuration()
@EnableWebMvc()
@EnableRepositories()
@EnableDataWebSupport()
class Config {
  @Bean() async dataSource(): Promise<DataSource> {
    const dataSource = createDataSource('sqlite::memory:');
    await createTables(dataSource);
    return dataSource;
  }
}

@RestController()
class Api {
  constructor(private readonly owners: Owners) {}

  @GetMapping('/owners') list(page: Pageable): Promise<Page<Owner>> {
    return this.owners.findAll(page);
  }
  @GetMapping('/echo') echo(
    @PageableDefault({ size: 5, sort: 'id,desc', sortable: ['id', 'city'] }) page: Pageable,
  ): Pageable {
    return page;
  }
  @GetMapping('/sort') sort(sort: Sort): unknown {
    return sort.orders;
  }
  @GetMapping('/bug') bug(): Promise<Owner[]> {
    return this.owners.findAll(Sort.by('typo'));
  }
  @PostMapping('/pets') bind(@RequestBody() pet: Pet): Pet {
    return pet;
  }
}

const ignore = (): void => undefined;
const logger: Logger = {
  trace: ignore,
  debug: ignore,
  info: ignore,
  warn: ignore,
  error: ignore,
  isEnabled: () => false,
  named: () => logger,
};
const context = new AnnotationConfigApplicationContext({ logger });
const client = (): supertest.Agent => supertest(context.getBean(Dispatcher).listener);

beforeAll(async () => {
  context.environment.propertySources.addFirst(
    new MapPropertySource('test', { 'vernal.data.web.pageable.max-page-size': 50 }),
  );
  context.register(Config, Owners, Api);
  await context.refresh();
  await context
    .getBean(Owners)
    .saveAll(['Ada', 'Bo', 'Cy'].map((lastName) => Object.assign(new Owner(), { lastName })));
});
afterAll(() => context.close());

test('a page is chosen by page, size and sort, and written as JSON', async () => {
  const { body } = await client().get('/owners?page=1&size=2&sort=lastName,desc').expect(200);
  expect(body).toMatchObject({
    content: [{ lastName: 'Ada' }],
    number: 1,
    size: 2,
    totalElements: 3,
    totalPages: 2,
    last: true,
  });
  expect((await client().get('/sort?sort=a,b,DESC&sort=c,ignorecase')).body).toEqual([
    { property: 'a', direction: 'desc', ignoreCase: false },
    { property: 'b', direction: 'desc', ignoreCase: false },
    { property: 'c', direction: 'asc', ignoreCase: true },
  ]);
});

test('what the request leaves out has a default, and the size is capped', async () => {
  expect((await client().get('/owners?page=&sort=')).body).toMatchObject({ number: 0, size: 20 });
  expect((await client().get('/owners?size=99999999999999999999')).body.size).toBe(50);
  expect((await client().get('/echo')).body).toMatchObject({
    pageSize: 5,
    sort: { orders: [{ property: 'id', direction: 'desc' }] },
  });
});

test.each([
  '/owners?page=-1',
  '/owners?page=abc',
  '/owners?page=1&page=2',
  '/owners?page=99999999999999999999',
  '/owners?size=0',
  '/owners?sort=password',
  '/owners?sort=id;drop',
  '/owners?sort=id,sideways',
  `/owners?sort=${'id,'.repeat(11)}`,
  '/echo?sort=lastName',
])('%s is a 400 that names the parameter', async (url) => {
  const { body } = await client().get(url).expect(400);
  expect(body.detail).toContain(`'${/\?(\w+)/.exec(url)![1]}'`);
});

test("a wrong sort key of the program's own is a 500", async () => {
  expect((await client().get('/bug')).status).toBe(500);
});

test('a request sets neither an id nor a relation, annotated or not', async () => {
  const sent = { id: 7, name: 'Rex', vetId: 2, owner: { id: 1, lastName: 'Ada' }, visits: [{ petId: 1, checkIn: 9 }] };
  expect((await client().post('/pets').send(sent)).body).toEqual({ name: 'Rex', vetId: 2, visits: [] });
});
