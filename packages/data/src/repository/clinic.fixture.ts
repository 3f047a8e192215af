import { type DataSource, JdbcTemplate } from '@vernal/jdbc';
import {
  Column,
  CrudRepository,
  Entity,
  EntityGraph,
  type FetchOptions,
  Id,
  ManyToMany,
  Modifying,
  OneToMany,
  OneToOne,
  type Page,
  type Pageable,
  Query,
  Repository,
  type Slice,
  type Sort,
  Transient,
  Version,
} from '../index.js';

@Entity('owners')
export class Owner {
  @Id() id!: number;
  lastName!: string;
  city?: string;
  active = true;
  @Version() version!: number;
  @OneToMany({ orphanRemoval: true, orderBy: 'name desc' }) pets: Pet[] = [];
  @OneToOne({ mappedBy: 'owner' }) card?: Card;
  @Transient() note = 'not stored';

  get shouted(): string {
    return this.lastName.toUpperCase();
  }
}

@Entity('pets')
export class Pet {
  @Id() id!: number;
  name!: string;
  born?: Date;
  owner?: Owner | null;
  vetId?: number | null;
  vet?: Vet | null;
  visits: Visit[] = [];
}

@Entity('visits')
export class Visit {
  @Id() id!: number;
  petId!: number;
  checkIn!: number;
}

@Entity('vets')
export class Vet {
  @Id() id!: number;
  name!: string;
  @ManyToMany({ orderBy: 'name' }) specialties: Specialty[] = [];
  @ManyToMany({ joinTable: 'mentoring', joinColumn: 'vet_id', inverseJoinColumn: 'mentor_id' }) mentors?: Vet[];
}

@Entity('specialties')
export class Specialty {
  @Id() name: string;
  @ManyToMany({ mappedBy: 'specialties' }) vets?: Vet[];

  constructor(name: string) {
    this.name = name.trim();
  }
}

@Entity()
export class Card {
  @Id({ generated: 'uuid' }) id!: string;
  @Column('order') points!: bigint;
  @Column({ json: true }) perks!: { labels: string[] };
  @Column({ updatable: false }) tier!: 'gold' | 'plain';
  photo!: Buffer | null;
  @OneToOne() owner?: Owner;
}

interface CityCount {
  city: string | null;
  ownerCount: number;
}

@Repository()
export abstract class Owners extends CrudRepository<Owner, number> {
  abstract findByLastName(name: string): Promise<Owner | undefined>;
  abstract getByLastName(name: string, options?: FetchOptions): Promise<Owner>;
  abstract findByCity(city: string | null, sort: Sort): Promise<Owner[]>;
  abstract readByCity(city: string): Promise<Owner | null>;
  abstract findByLastNameIgnoreCase(name: string): Promise<Owner[]>;
  abstract findByLastNameStartingWith(prefix: string, page: Pageable): Promise<Page<Owner>>;
  abstract findByLastNameEndingWith(suffix: string): Promise<Owner[]>;
  abstract findByLastNameContaining(part: string): Promise<Owner[]>;
  abstract findByLastNameNotContaining(part: string): Promise<Owner[]>;
  abstract findByLastNameContainingIgnoreCase(part: string): Promise<Owner[]>;
  abstract findByLastNameLike(pattern: string): Promise<Owner[]>;
  abstract findByLastNameIn(names: string[]): Promise<Owner[]>;
  abstract findByLastNameNotIn(names: Set<string>): Promise<Owner[]>;
  abstract findByCityAndActiveTrueOrLastName(city: string, name: string): Promise<Owner[]>;
  abstract findByCityAndLastNameAllIgnoreCase(city: string, name: string): Promise<Owner[]>;
  abstract findByCityIsNull(): Promise<Owner[]>;
  abstract findByCityIsNotNull(page: Pageable): Promise<Slice<Owner>>;
  abstract findByCityNot(city: string): Promise<Owner[]>;
  abstract findByActiveFalse(): Promise<Owner[]>;
  abstract findFirstByOrderByLastNameDesc(): Promise<Owner>;
  abstract findTop3ByOrderByLastName(page: Pageable): Promise<Page<Owner>>;
  abstract findByCityNotNullOrderByCityDescLastNameAsc(): Promise<Owner[]>;
  abstract findDistinctByPetsNameStartingWith(prefix: string): Promise<Owner[]>;
  abstract findByPetsNameAndPetsBornBefore(name: string, before: Date): Promise<Owner[]>;
  abstract findByPetsIsEmpty(): Promise<Owner[]>;
  abstract countByCity(city: string): Promise<number>;
  abstract existsByCity(city: string): Promise<boolean>;
  abstract deleteByCity(city: string): Promise<number>;
  abstract removeByPetsName(name: string): Promise<Owner[]>;

  @EntityGraph('pets.visits') abstract findWithVisitsByLastName: (name: string) => Promise<Owner>;
  @Query("select * from owners where city = :city and last_name <> ':not' order by last_name desc;")
  abstract inCity: (city: string) => Promise<Owner[]>;
  @Query('select * from owners where last_name in (:names) order by last_name desc -- a remark')
  @EntityGraph('pets')
  abstract named: (names: string[], page: Pageable) => Promise<Page<Owner>>;
  @Query('select city, count(*) as owner_count from owners where city is not null group by city')
  abstract perCity: (sort: Sort) => Promise<CityCount[]>;
  @Query('select max(last_name) from owners where city = :filter.city')
  abstract lastIn: (filter: { city: string }) => Promise<string | undefined>;
  @Query('select * from pets where owner_id = :id order by name') abstract petsOf: (id: number) => Promise<Pet[]>;
  @Query('select id from owners') abstract partial: () => Promise<Owner[]>;
  @Query('update owners set city = :to where city = :from') abstract move: (
    from: string,
    to: string,
  ) => Promise<number>;
  @Modifying() @Query('delete from owners where city = :city') abstract raze: (city: string) => Promise<boolean>;
}

@Repository()
export abstract class Pets extends CrudRepository<Pet, number> {
  abstract findByOwner(owner: Owner): Promise<Pet[]>;
  abstract findByOwnerId(id: number): Promise<Pet[]>;
  abstract findByOwnerIsNull(): Promise<Pet[]>;
  abstract findByOwner_CityOrderByOwnerLastNameDesc(city: string): Promise<Pet[]>;
  abstract findByBornBetween(from: Date, to: Date): Promise<Pet[]>;
  abstract findByBornAfter(date: Date): Promise<Pet[]>;
}

@Repository()
export abstract class Visits extends CrudRepository<Visit, number> {
  abstract countByCheckIn(hour: number): Promise<number>;
  abstract countByCheckInLessThan(hour: number): Promise<number>;
  abstract countByCheckInLessThanEqual(hour: number): Promise<number>;
  abstract countByCheckInIsGreaterThanEqual(hour: number): Promise<number>;
  abstract deleteByCheckInIn(hours: number[]): Promise<void>;
}

@Repository()
@EntityGraph('specialties')
export abstract class Vets extends CrudRepository<Vet, number> {
  abstract findBySpecialtiesName(name: string): Promise<Vet[]>;
  abstract findBySpecialtiesNotContaining(specialty: Specialty): Promise<Vet[]>;
  abstract deleteBySpecialtiesName(name: string): Promise<number>;
}

@Repository()
export abstract class Specialties extends CrudRepository<Specialty, string> {}

@Repository()
export abstract class Cards extends CrudRepository<Card, string> {}

/** Those that refer to others come first. */
export const TABLES = ['mentoring', 'vets_specialties', 'visits', 'pets', 'card', 'owners', 'vets', 'specialties'];

export async function createTables(dataSource: DataSource): Promise<void> {
  const { id, bytes, order } = {
    sqlite: { id: 'integer primary key', bytes: 'blob', order: '"order"' },
    postgres: { id: 'integer generated by default as identity primary key', bytes: 'bytea', order: '"order"' },
    mysql: { id: 'integer auto_increment primary key', bytes: 'blob', order: '`order`' },
  }[dataSource.dialect];
  const key = (column: string, table: string, to = 'id'): string =>
    `foreign key (${column}) references ${table} (${to})`;
  for (const table of [
    `owners (id ${id}, last_name varchar(40) not null unique, city varchar(40), active boolean not null, version integer not null)`,
    `vets (id ${id}, name varchar(40) not null)`,
    'specialties (name varchar(40) primary key)',
    `pets (id ${id}, name varchar(40) not null, born date, owner_id integer, vet_id integer, ${key('owner_id', 'owners')})`,
    `visits (id ${id}, pet_id integer not null, check_in integer not null, ${key('pet_id', 'pets')} on delete cascade)`,
    `vets_specialties (vet_id integer, specialty_id varchar(40), primary key (vet_id, specialty_id), ${key('vet_id', 'vets')}, ${key('specialty_id', 'specialties', 'name')})`,
    `mentoring (vet_id integer, mentor_id integer, primary key (vet_id, mentor_id), ${key('vet_id', 'vets')}, ${key('mentor_id', 'vets')})`,
    `card (id varchar(36) primary key, ${order} bigint not null, perks json not null, tier varchar(9) default 'plain' not null, photo ${bytes}, owner_id integer)`,
  ])
    await new JdbcTemplate(dataSource).execute(`create table ${table}`);
}
