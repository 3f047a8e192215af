import { tracingChannel } from 'node:diagnostics_channel';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from '@jest/globals';
import { Cacheable, EnableCaching } from '@vernal/aop';
import {
  AnnotationConfigApplicationContext,
  Autowired,
  Bean,
  Configuration,
  Primary,
  Qualifier,
} from '@vernal/context';
import {
  createDataSource,
  DataSource,
  DataSourceTransactionManager,
  DuplicateKeyError,
  EmptyResultDataAccessError,
  IncorrectResultSizeDataAccessError,
  JdbcTemplate,
  OptimisticLockingFailureError,
  TransactionTemplate,
} from '@vernal/jdbc';
import { createTestDatabase, type TestDatabase, testDialects } from '../../../../tools/testing/databases.js';
import {
  createRepository,
  CrudRepository,
  EnableRepositories,
  Page,
  type Pageable,
  PageRequest,
  PropertyReferenceError,
  Repository,
  Sort,
} from '../index.js';
import {
  Card,
  Cards,
  createTables,
  Owner,
  Owners,
  Pet,
  Pets,
  Specialties,
  Specialty,
  TABLES,
  Vet,
  Vets,
  Visit,
  Visits,
} from './clinic.fixture.js';

const owner = (lastName: string, rest: Partial<Owner> = {}): Owner => Object.assign(new Owner(), { lastName }, rest);
const pet = (name: string, rest: Partial<Pet> = {}): Pet => Object.assign(new Pet(), { name }, rest);
const vet = (name: string, rest: Partial<Vet> = {}): Vet => Object.assign(new Vet(), { name }, rest);
const visit = (petId: number, checkIn: number): Visit => Object.assign(new Visit(), { petId, checkIn });
const inOrder = (found: (Owner | { name: string })[]): string[] =>
  found.map((each) => ('name' in each ? each.name : each.lastName));
const names = async (found: Promise<(Owner | { name: string })[]>): Promise<string[]> => inOrder(await found).sort();

async function countQueries(work: () => Promise<unknown>): Promise<number> {
  let count = 0;
  const { start } = tracingChannel('vernal.jdbc.query');
  const listener = (): void => void count++;
  start.subscribe(listener);
  await work().finally(() => start.unsubscribe(listener));
  return count;
}

describe.each(testDialects)('repositories on %s', (dialect) => {
  let database: TestDatabase;
  let dataSource: DataSource;
  let jdbc: JdbcTemplate;
  let owners: Owners, pets: Pets, visits: Visits, vets: Vets, specialties: Specialties, cards: Cards;

  beforeAll(async () => {
    database = await createTestDatabase(dialect);
    dataSource = createDataSource(database.url);
    jdbc = new JdbcTemplate(dataSource);
    await createTables(dataSource);
    owners = await createRepository(Owners, dataSource);
    pets = await createRepository(Pets, dataSource);
    visits = await createRepository(Visits, dataSource);
    vets = await createRepository(Vets, dataSource);
    specialties = await createRepository(Specialties, dataSource);
    cards = await createRepository(Cards, dataSource);
  });
  beforeEach(async () => {
    for (const table of TABLES) await jdbc.update(`delete from ${table}`);
  });
  afterAll(async () => {
    await dataSource.close();
    await database.drop();
  });

  describe('saving and deleting', () => {
    test('an entity is inserted, read as its class, updated and deleted', async () => {
      const ada = await owners.save(owner('Ada', { city: 'Bern', note: 'lost' }));
      expect(ada).toMatchObject({ id: expect.any(Number), version: 0 });
      const read = (await owners.findById(ada.id))!;
      expect(read).toBeInstanceOf(Owner);
      expect(read).toMatchObject({ shouted: 'ADA', city: 'Bern', active: true, note: 'not stored' });

      await owners.save(Object.assign(read, { city: undefined, active: false }));
      expect(await owners.findById(ada.id)).toMatchObject({ city: undefined, active: false, version: 1 });
      expect([await owners.count(), await owners.existsById(ada.id)]).toEqual([1, true]);
      await owners.delete(read);
      expect([await owners.findById(ada.id), await owners.existsById(ada.id)]).toEqual([undefined, false]);
    });

    test('UUIDs, bigints, JSON, bytes and defaults come back, and a column can be kept from updates', async () => {
      const fields = { points: 2n ** 53n + 1n, perks: { labels: ["it's"] }, photo: Buffer.from([0, 255]) };
      const card = await cards.save(Object.assign(new Card(), fields));
      expect(card).toMatchObject({ id: expect.stringMatching(/^[\da-f-]{36}$/), tier: 'plain' });
      expect(await cards.findById(card.id)).toMatchObject(fields);
      await cards.save(Object.assign(card, { tier: 'gold', photo: null }));
      expect(await cards.findById(card.id)).toMatchObject({ tier: 'plain', photo: null });
    });

    test('an id that the column cannot hold is simply not found', async () => {
      const huge = 2 ** 40;
      await owners.deleteById(huge);
      expect([await owners.findById(huge), await owners.findById(1.5)]).toEqual([undefined, undefined]);
      expect([await owners.existsById(huge), await pets.findByOwnerId(huge)]).toEqual([false, []]);
    });

    test('an assigned id is inserted once, and insert() never overwrites', async () => {
      await specialties.saveAll([new Specialty('teeth'), new Specialty('teeth')]);
      expect(await specialties.findAll()).toEqual([new Specialty('teeth')]);
      await expect(specialties.insert(new Specialty('teeth'))).rejects.toThrow(DuplicateKeyError);
    });

    test('of concurrent saves of one version, exactly one wins', async () => {
      const { id } = await owners.save(owner('Ada'));
      const copies = await Promise.all([1, 2, 3, 4].map(async () => (await owners.findById(id))!));
      const results = await Promise.allSettled(copies.map((copy) => owners.save(copy)));
      const errors = results.flatMap((result) => (result.status === 'rejected' ? [result.reason] : []));
      expect(errors).toEqual(Array(3).fill(expect.any(OptimisticLockingFailureError)));
      await expect(owners.delete(copies.find(({ version }) => version === 0)!)).rejects.toThrow(
        OptimisticLockingFailureError,
      );
      await expect(owners.save(owner('Ada', { id }))).rejects.toThrow('has an id but no version');
    });

    test('a deleted entity is not brought back by saving it, and an unchanged one saves', async () => {
      const rex = await pets.save(await pets.save(pet('Rex')));
      await pets.deleteById(rex.id);
      await expect(pets.save(rex)).rejects.toThrow('does not exist');
    });

    test('saveAll is all or nothing, and leaves the objects fit to be saved again', async () => {
      const [ada, twin] = [owner('Ada'), owner('Ada')];
      await expect(owners.saveAll([ada, twin])).rejects.toThrow(DuplicateKeyError);
      expect([await owners.count(), ada.id]).toEqual([0, undefined]);
      await owners.saveAll([ada, Object.assign(twin, { lastName: 'Bo' })]);
      expect(inOrder(await owners.findAllById([twin.id, -1, ada.id, twin.id]))).toEqual(['Bo', 'Ada']);
    });

    test('a repository joins the current transaction', async () => {
      const work = new TransactionTemplate(new DataSourceTransactionManager(dataSource)).execute(async () => {
        await owners.save(owner('Ada', { pets: [pet('Rex')] }));
        expect(await jdbc.queryForValue('select count(*) from pets')).toBe(1);
        throw new Error('undo');
      });
      await expect(work).rejects.toThrow('undo');
      expect([await owners.count(), await pets.count()]).toEqual([0, 0]);
    });

    test('only a call with no argument deletes everything', async () => {
      const [ada, bo] = await owners.saveAll(['Ada', 'Bo', 'Cy'].map((name) => owner(name)));
      await expect(owners.deleteAll(undefined as never)).rejects.toThrow();
      await expect(owners.deleteById(undefined as never)).rejects.toThrow('cannot be undefined');
      await expect(owners.existsById(undefined as never)).rejects.toThrow('cannot be undefined');
      await owners.deleteAll([]);
      await owners.deleteAll([ada!]);
      await owners.deleteAllById([bo!.id]);
      expect(await names(owners.findAll())).toEqual(['Cy']);
      await owners.deleteAll();
      expect(await owners.count()).toBe(0);
    });
  });

  describe('queries', () => {
    let ada: Owner;
    beforeEach(async () => {
      const rex = pet('Rex', { born: new Date('2020-01-05') });
      ada = await owners.save(
        owner('Ada', { city: 'Bern', pets: [rex, pet('Rio', { born: new Date('2023-06-01') })] }),
      );
      await owners.saveAll([
        owner('Adler', { city: 'Bern', active: false, pets: [pet('Tom')] }),
        owner('Bo', { city: 'Chur' }),
        owner('Müller'),
      ]);
      await pets.save(pet('Stray'));
      await visits.saveAll([8, 9, 10].map((hour) => visit(rex.id, hour)));
    });

    test('each keyword selects what it says', async () => {
      expect(await names(owners.findByCityAndActiveTrueOrLastName('Bern', 'Bo'))).toEqual(['Ada', 'Bo']);
      expect(await names(owners.findByCityIsNull())).toEqual(['Müller']);
      expect(await names(owners.findByCity(null, Sort.unsorted()))).toEqual(['Müller']);
      expect(await names(owners.findByCityNot('Bern'))).toEqual(['Bo']);
      expect(await names(owners.findByActiveFalse())).toEqual(['Adler']);
      expect(await names(owners.findByLastNameIn(['Bo', 'Ada', 'Zed']))).toEqual(['Ada', 'Bo']);
      expect(await names(owners.findByLastNameIn([]))).toEqual([]);
      expect(await names(owners.findByLastNameNotIn(new Set(['Bo', 'Ada'])))).toEqual(['Adler', 'Müller']);
      expect(await owners.findByLastNameNotIn(new Set())).toHaveLength(4);
      expect(await names(owners.findByLastNameEndingWith('ler'))).toEqual(['Adler', 'Müller']);
      expect(await names(owners.findByLastNameNotContaining('d'))).toEqual(['Bo', 'Müller']);
      expect(await names(owners.findByLastNameLike('A_l%'))).toEqual(['Adler']);
      expect(await names(owners.findByLastNameIgnoreCase('MÜLLER'))).toEqual(['Müller']);
      expect(await names(owners.findByLastNameContainingIgnoreCase('DL'))).toEqual(['Adler']);
      expect(await names(owners.findByCityAndLastNameAllIgnoreCase('BERN', 'ada'))).toEqual(['Ada']);
      expect(await names(pets.findByBornBetween(new Date('2020-01-05'), new Date('2021-01-01')))).toEqual(['Rex']);
      expect(await names(pets.findByBornAfter(new Date('2020-01-05')))).toEqual(['Rio']);
      const counts = [
        visits.countByCheckIn(9),
        visits.countByCheckInLessThan(10),
        visits.countByCheckInLessThanEqual(10),
        visits.countByCheckInIsGreaterThanEqual(9),
      ];
      expect(await Promise.all(counts)).toEqual([1, 2, 3, 2]);
      expect([await owners.existsByCity('Chur'), await owners.existsByCity('Zug')]).toEqual([true, false]);
      expect(inOrder(await owners.findByCityNotNullOrderByCityDescLastNameAsc())).toEqual(['Bo', 'Ada', 'Adler']);
      expect((await owners.findFirstByOrderByLastNameDesc()).lastName).toBe('Müller');
    });

    test.each(['%', '_', '\\', '!', '*', '?', '[a-z]', "' or ''='"])('%s in an argument stays text', async (text) => {
      await owners.save(owner(`x${text}y`));
      expect(await names(owners.findByLastNameContaining(text))).toEqual([`x${text}y`]);
      expect(await names(owners.findByLastNameContainingIgnoreCase(`X${text}Y`))).toEqual([`x${text}y`]);
      expect(await names(owners.findByLastNameIgnoreCase(text))).toEqual([]);
    });

    test('a single result is one row, and absent as its type says', async () => {
      expect([await owners.findByLastName('Zed'), await owners.readByCity('Zug')]).toEqual([undefined, null]);
      await expect(owners.getByLastName('Zed')).rejects.toThrow(EmptyResultDataAccessError);
      await expect(owners.readByCity('Bern')).rejects.toThrow(IncorrectResultSizeDataAccessError);
    });

    test('an argument that is undefined or an object is refused, and never widens a query', async () => {
      await expect(owners.deleteByCity(undefined as never)).rejects.toThrow('Owner.city was given undefined');
      await expect(owners.findByLastName({ $ne: '' } as never)).rejects.toThrow('an object or array');
      await expect(owners.findByLastNameContaining(undefined as never)).rejects.toThrow('needs a string');
      expect(await owners.count()).toBe(4);
    });

    test('a name reaches through relations, and repeats no row', async () => {
      expect(await names(owners.findDistinctByPetsNameStartingWith('R'))).toEqual(['Ada']);
      expect(await names(owners.findByPetsNameAndPetsBornBefore('Rio', new Date('2021-01-01')))).toEqual([]);
      expect(await names(owners.findByPetsIsEmpty())).toEqual(['Bo', 'Müller']);
      expect(await names(pets.findByOwner(ada))).toEqual(['Rex', 'Rio']);
      expect(await names(pets.findByOwnerId(ada.id))).toEqual(['Rex', 'Rio']);
      expect(await names(pets.findByOwnerIsNull())).toEqual(['Stray']);
      expect((await pets.findByOwner_CityOrderByOwnerLastNameDesc('Bern'))[0]!.name).toBe('Tom');
    });

    test('derived deletes count, or return what they removed', async () => {
      await visits.deleteByCheckInIn([8, 9]);
      expect(await visits.count()).toBe(1);
      expect(await names(owners.removeByPetsName('Tom'))).toEqual(['Adler']);
      expect(await owners.deleteByCity('Bern')).toBe(1);
      expect(await names(pets.findAll())).toEqual(['Stray']);
    });

    test('pages know their place, and ask for the count only when they must', async () => {
      const byName = Sort.by('lastName').descending();
      const page = await owners.findAll(PageRequest.of(1, 2, byName));
      expect({ ...page.map(({ lastName }) => lastName) }).toEqual({
        content: ['Adler', 'Ada'],
        number: 1,
        size: 2,
        totalElements: 4,
        totalPages: 2,
        first: false,
        last: true,
      });
      expect(await owners.findAll(PageRequest.of(9, 2))).toMatchObject({ content: [], totalElements: 4 });
      expect(inOrder((await owners.findAll(PageRequest.ofOffset(1, 2, byName))).content)).toEqual(['Bo', 'Adler']);
      expect(await countQueries(() => owners.findByLastNameStartingWith('Ad', PageRequest.of(0, 5)))).toBe(1);
      expect(await owners.findTop3ByOrderByLastName(PageRequest.of(1, 2))).toMatchObject({
        content: [{ lastName: 'Bo' }],
        totalElements: 3,
      });
      const slices = await Promise.all([0, 1].map((number) => owners.findByCityIsNotNull(PageRequest.of(number, 2))));
      expect(slices.map((slice) => [slice.content.length, slice.hasNext()])).toEqual([
        [2, true],
        [1, false],
      ]);
      expect(() => PageRequest.of(-1, 10)).toThrow('0 or more');
    });

    test.each(['last_name', 'id; drop table owners', 'note', 'pets', 'pets.name', '__proto__', ''])(
      'a sort by "%s" is refused',
      async (key) => {
        await expect(owners.findAll(Sort.by(key))).rejects.toThrow(PropertyReferenceError);
        await expect(owners.named(['Ada'], PageRequest.of(0, 5, Sort.by(key)))).rejects.toThrow(PropertyReferenceError);
      },
    );

    test('a filter leaves out what is undefined, and looks into relations', async () => {
      expect(
        await names(owners.findAll({ where: { city: 'Bern', active: undefined, pets: { name: undefined } } })),
      ).toEqual(['Ada', 'Adler']);
      expect(await names(owners.findAll({ where: { pets: { visits: { checkIn: [9, 11] } } } }))).toEqual(['Ada']);
      expect(await pets.count({ where: { owner: ada } })).toBe(2);
      expect(await pets.count({ where: { owner: null } })).toBe(1);
      await expect(owners.findAll({ where: { ciyt: 'Bern' } as never })).rejects.toThrow("Did you mean 'city'?");
    });

    test('@Query gives entities, pages, projections and values, and writes', async () => {
      expect(inOrder(await owners.inCity('Bern'))).toEqual(['Adler', 'Ada']);
      const all = ['Ada', 'Adler', 'Bo'];
      expect(await owners.named(all, PageRequest.of(0, 2))).toMatchObject({
        content: [{ pets: [] }, { pets: [{ name: 'Tom' }] }],
        totalElements: 3,
      });
      expect(inOrder((await owners.named(all, PageRequest.of(0, 2, Sort.by('lastName')))).content)).toEqual([
        'Ada',
        'Adler',
      ]);
      expect(await owners.perCity(Sort.by('ownerCount'))).toEqual([
        { city: 'Chur', ownerCount: 1 },
        { city: 'Bern', ownerCount: 2 },
      ]);
      expect([await owners.lastIn({ city: 'Bern' }), await owners.lastIn({ city: 'Zug' })]).toEqual([
        'Adler',
        undefined,
      ]);
      expect(await owners.petsOf(ada.id)).toEqual([expect.any(Pet), expect.any(Pet)]);
      await expect(owners.partial()).rejects.toThrow('must select every column of Owner');
      expect(await owners.move('Bern', 'Zug')).toBe(2);
      expect([await owners.raze('Chur'), await owners.raze('Chur')]).toEqual([true, false]);
    });
  });

  describe('relations', () => {
    test('they are undefined until they are asked for, and each then costs one query', async () => {
      const doctor = await vets.save(vet('Hale'));
      const all = await owners.saveAll(
        Array.from({ length: 12 }, (_, n) => owner(`O${n}`, { pets: [pet('A', { vet: doctor }), pet('B')] })),
      );
      await visits.save(visit(all[0]!.pets[0]!.id, 9));
      await cards.save(Object.assign(new Card(), { points: 1n, perks: { labels: [] }, owner: all[0] }));
      expect((await owners.getByLastName('O0')).pets).toBeUndefined();

      let found: Owner[] = [];
      const include = ['pets.visits', 'pets.vet', 'card'];
      expect(await countQueries(async () => (found = await owners.findAll(Sort.by('id'), { include })))).toBe(5);
      expect(found[0]).toMatchObject({
        card: { points: 1n },
        pets: [
          { name: 'B', vet: null, visits: [] },
          { name: 'A', vetId: doctor.id, vet: { name: 'Hale' }, visits: [{ checkIn: 9 }] },
        ],
      });
      expect(found[1]!.card).toBeUndefined();
      expect((await owners.findWithVisitsByLastName('O0')).pets[1]!.visits).toHaveLength(1);
      expect((await owners.getByLastName('O0', { include: ['pets'] })).pets).toHaveLength(2);
      const page = await pets.load(await pets.findAll(PageRequest.of(0, 1)), 'owner');
      expect(page.content[0]!.owner!.lastName).toBe('O0');
      await expect(owners.findAll({ include: ['pets.vists'] })).rejects.toThrow("Did you mean 'visits'?");
    });

    test('saving leaves a relation that was not loaded alone', async () => {
      const teeth = await specialties.save(new Specialty('teeth'));
      const hale = await vets.save(vet('Hale', { specialties: [teeth] }));
      const ada = await owners.save(owner('Ada', { pets: [pet('Rex')] }));
      await vets.save((await vets.findById(hale.id, { include: [] }))!);
      await owners.save((await owners.findById(ada.id))!);
      await pets.saveAll(await pets.findAll());
      expect((await vets.findById(hale.id))!.specialties).toEqual([teeth]);
      expect(await names(pets.findByOwner(ada))).toEqual(['Rex']);
    });

    test('children are saved, and orphans removed, with an owner that asks for it', async () => {
      const ada = await owners.save(owner('Ada', { pets: [pet('Rex'), pet('Rio')] }));
      ada.pets = [Object.assign(ada.pets[0]!, { name: 'Max' }), pet('Tom')];
      await owners.save(ada);
      expect(await names(pets.findAll())).toEqual(['Max', 'Tom']);
      await owners.delete(ada);
      expect(await pets.count()).toBe(0);
    });

    test('what saving would lose is refused', async () => {
      const hale = await vets.save(vet('Hale'));
      await expect(pets.save(pet('Rex', { visits: [visit(1, 9)] }))).rejects.toThrow('cascadeSave');
      await expect(pets.save(pet('Rex', { owner: owner('Ada') }))).rejects.toThrow('Save it first');
      await expect(pets.save(pet('Rex', { vet: hale, vetId: hale.id + 1 }))).rejects.toThrow('disagree');
      expect(await pets.count()).toBe(0);
    });

    test('many-to-many links are replaced by saving, changed one by one, and deleted with either side', async () => {
      const [bones, eyes, teeth] = await specialties.saveAll(
        ['bones', 'eyes', 'teeth'].map((name) => new Specialty(name)),
      );
      const hale = await vets.save(vet('Hale', { specialties: [teeth!, eyes!] }));
      const ito = await vets.save(vet('Ito', { specialties: [eyes!], mentors: [hale] }));
      const held = async (): Promise<string[]> => inOrder((await vets.findById(hale.id))!.specialties);
      await vets.save(Object.assign(hale, { specialties: [teeth!, bones!] }));
      expect(await held()).toEqual(['bones', 'teeth']);
      await Promise.all([1, 2, 3].map(() => vets.link(hale, 'specialties', 'eyes')));
      await vets.unlink(hale.id, 'specialties', bones!);
      expect(await held()).toEqual(['eyes', 'teeth']);
      expect(inOrder((await specialties.findById('eyes', { include: ['vets'] }))!.vets!)).toEqual(['Hale', 'Ito']);
      expect(await names(vets.findBySpecialtiesName('teeth'))).toEqual(['Hale']);
      expect(await names(vets.findBySpecialtiesNotContaining(teeth!))).toEqual(['Ito']);

      await specialties.delete(eyes!);
      expect(await vets.deleteBySpecialtiesName('teeth')).toBe(1);
      expect(await vets.findAll({ include: ['mentors', 'specialties'] })).toMatchObject([
        { id: ito.id, mentors: [], specialties: [] },
      ]);
    });

    test('more ids than one statement can hold are read in batches', async () => {
      const { id } = await pets.save(pet('Rex'));
      expect(await names(pets.findAllById(Array.from({ length: 66_000 }, (_, n) => id + 65_999 - n)))).toEqual(['Rex']);
    });
  });

  test('in a context, a repository keeps its annotations, is injected and advised, and chooses its data source', async () => {
    @Repository('people')
    @Primary()
    abstract class CachedOwners extends CrudRepository<Owner, number> {
      constructor(private readonly others: Vets) {
        super();
      }

      @Cacheable('owners') abstract findByCity: (city: string, page: Pageable) => Promise<Page<Owner>>;

      async headcount(): Promise<number> {
        return (await this.count()) + (await this.others.count());
      }
    }
    @Repository()
    abstract class Archive extends CrudRepository<Owner, number> {
      @Autowired()
      protected override setDataSource(@Qualifier('archiveSource') source: DataSource): void {
        super.setDataSource(source);
      }
    }
    @Configuration()
    @EnableRepositories()
    @EnableCaching()
    class Config {
      @Bean({ destroyMethod: '' }) @Primary() main(): DataSource {
        return dataSource;
      }
      @Bean() async archiveSource(): Promise<DataSource> {
        const source = createDataSource('sqlite::memory:');
        await createTables(source);
        return source;
      }
    }
    const context = new AnnotationConfigApplicationContext(Config, CachedOwners, Archive, Vets);
    await context.refresh();
    const people = context.getBean(CachedOwners);
    expect(context.getBean('people')).toBe(people);
    expect(context.getBean(CrudRepository)).toBe(people);
    await people.save(owner('Ada', { city: 'Bern' }));
    expect([await people.headcount(), await context.getBean(Archive).count()]).toEqual([1, 0]);

    const first = await people.findByCity('Bern', PageRequest.of(0, 5));
    await people.deleteAll();
    const again = await people.findByCity('Bern', PageRequest.of(0, 5));
    expect(again).toStrictEqual(first);
    expect([again, again.content[0]]).toEqual([expect.any(Page), expect.any(Owner)]);
    await context.close();
  });
});
