import { tracingChannel } from 'node:diagnostics_channel';
import { afterAll, beforeAll, beforeEach } from '@jest/globals';
import { createDataSource, DataSource, JdbcTemplate } from '@vernal/jdbc';
import { createTestDatabase, type TestDatabase, type TestDialect } from '../../../../tools/testing/databases.js';
import { createRepository } from '../index.js';
import {
  Cards,
  createTables,
  Owner,
  Owners,
  Pet,
  Pets,
  Specialties,
  TABLES,
  Vet,
  Vets,
  Visit,
  Visits,
} from './clinic.fixture.js';

export const owner = (lastName: string, rest: Partial<Owner> = {}): Owner =>
  Object.assign(new Owner(), { lastName }, rest);
export const pet = (name: string, rest: Partial<Pet> = {}): Pet => Object.assign(new Pet(), { name }, rest);
export const vet = (name: string, rest: Partial<Vet> = {}): Vet => Object.assign(new Vet(), { name }, rest);
export const visit = (petId: number, checkIn: number): Visit => Object.assign(new Visit(), { petId, checkIn });
export const inOrder = (found: (Owner | { name: string })[]): string[] =>
  found.map((each) => ('name' in each ? each.name : each.lastName));
export const names = async (found: Promise<(Owner | { name: string })[]>): Promise<string[]> =>
  inOrder(await found).sort();

export async function countQueries(work: () => Promise<unknown>): Promise<number> {
  let count = 0;
  const { start } = tracingChannel('vernal.jdbc.query');
  const listener = (): void => void count++;
  start.subscribe(listener);
  await work().finally(() => start.unsubscribe(listener));
  return count;
}

export let dataSource: DataSource;
export let jdbc: JdbcTemplate;
export let owners: Owners, pets: Pets, visits: Visits, vets: Vets, specialties: Specialties, cards: Cards;

/** Gives the enclosing tests the repositories above, on a database whose tables are emptied before each. */
export function useClinic(dialect: TestDialect): void {
  let database: TestDatabase;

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
}
