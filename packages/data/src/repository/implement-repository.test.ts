import { describe, expect, test } from '@jest/globals';
import { AnnotationConfigApplicationContext, Bean, type Class, Component, Configuration } from '@vernal/context';
import { createDataSource, type DataSource } from '@vernal/jdbc';
import {
  CrudRepository,
  EnableRepositories,
  Entity,
  EntityGraph,
  Id,
  ManyToMany,
  ManyToOne,
  OneToMany,
  type Page,
  Query,
  Repository,
  Version,
} from '../index.js';
import { type Owner, Owners, type Pet } from './clinic.fixture.js';

@Configuration()
@EnableRepositories()
class Config {
  @Bean() dataSource(): DataSource {
    return createDataSource('sqlite::memory:');
  }
}

async function faultsOf(...classes: Class[]): Promise<string[]> {
  const started = new AnnotationConfigApplicationContext(...classes).refresh();
  const error = await started.then(
    () => expect(started).rejects.toThrow(),
    (thrown: unknown) => thrown,
  );
  const { errors = [error as Error] } = error as { errors?: Error[] };
  return errors.map(({ message }) => message);
}

describe('a repository that cannot work stops the start', () => {
  test('a misspelt property is named, with its place and the right spelling', async () => {
    @Repository()
    abstract class Misspelt extends CrudRepository<Owner, number> {
      abstract findByLastNmeStartingWith(prefix: string): Promise<Owner[]>;
      abstract findByCityOrderByActivDesc(city: string): Promise<Owner[]>;
      abstract findByPetsNam(name: string): Promise<Owner[]>;
      abstract findByTelephone(name: string): Promise<Owner[]>;
    }
    expect(await faultsOf(Config, Misspelt)).toEqual([
      expect.stringMatching(
        /Misspelt.findByLastNmeStartingWith at .*test.ts:\d+ .* "lastNme". Did you mean 'lastName'\?/,
      ),
      expect.stringContaining("Did you mean 'active'?"),
      expect.stringContaining("Did you mean 'pets.name'?"),
      expect.stringContaining('"telephone". It has: id, lastName'),
    ]);
  });

  test('every wrong signature is reported in one run', async () => {
    @Repository()
    abstract class Wrong extends CrudRepository<Owner, number> {
      abstract fetchEveryone(): Promise<Owner[]>;
      abstract findByCity(): Promise<Owner[]>;
      abstract getByCity(city: number): Promise<Owner[]>;
      abstract readByCity(city: string): Owner[];
      abstract queryByCity(city: string): Promise<Page<Owner>>;
      abstract searchByCity(city: string): Promise<Pet[]>;
      abstract countByCity(city?: string): Promise<number>;
      abstract existsByCity(city: string): Promise<number>;
      abstract findByCityIn(city: string): Promise<Owner[]>;
      abstract findByIdContaining(id: number): Promise<Owner[]>;
      abstract findByIdIgnoreCase(id: number): Promise<Owner[]>;
      abstract findTop2ByActiveTrue(): Promise<Owner>;
      @Query('select * from owners where city = :town') abstract one: (city: string) => Promise<Owner[]>;
      @Query('select * from owners') abstract two: (city: string) => Promise<Owner[]>;
      @Query('select * from owners where city = ?') abstract three: (city: string) => Promise<Owner[]>;
      @Query('delete from owners') abstract four: () => Promise<Owner[]>;
      @Query('select 1') five!: () => Promise<number>;
      @EntityGraph('pet') abstract findByActiveTrue: () => Promise<Owner[]>;
    }
    const expected = [
      'not that of a query',
      'calls for 1 argument(s), but it takes 0',
      'city is number, but city is string',
      'must return a promise',
      'needs a Pageable',
      'must give Owner',
      'is optional',
      'must give a boolean',
      'must be an array or a Set',
      'Containing cannot be used with Id',
      'IgnoreCase needs text',
      'must return an array',
      'uses :town',
      'never uses the parameter :city',
      'never as ?',
      'statement writes',
      'Declare it abstract',
      "Did you mean 'pets'?",
    ];
    expect(await faultsOf(Config, Wrong)).toEqual(expected.map((text) => expect.stringContaining(text)));
  });

  test('so is each entity that cannot be mapped', async () => {
    class Plain {
      id!: number;
    }
    @Entity()
    class NoId {
      id!: number;
    }
    @Entity()
    class Nested {
      @Id() id!: number;
      address!: { street: string };
    }
    @Entity()
    class TextVersion {
      @Id() id!: number;
      @Version() version!: string;
    }
    @Entity()
    class Dangling {
      @Id() id!: number;
      @ManyToOne() plain!: Plain;
    }
    @Entity()
    class Friend {
      @Id() id!: number;
      @ManyToMany() friends!: Friend[];
    }
    @Entity()
    class Tree {
      @Id() id!: number;
      parent?: Tree;
      @OneToMany({ mappedBy: 'parnt' }) children!: Tree[];
    }
    @Repository()
    abstract class A extends CrudRepository<Plain, number> {}
    @Repository()
    abstract class B extends CrudRepository<NoId, number> {}
    @Repository()
    abstract class C extends CrudRepository<Nested, number> {}
    @Repository()
    abstract class D extends CrudRepository<TextVersion, number> {}
    @Repository()
    abstract class E extends CrudRepository<Dangling, number> {}
    @Repository()
    abstract class F extends CrudRepository<Friend, number> {}
    @Repository()
    abstract class G extends CrudRepository<Tree, number> {}
    @Repository()
    abstract class H extends CrudRepository<Owner, string> {}
    const expected = [
      'not an @Entity() class',
      'exactly one field with @Id()',
      '@Column({ json: true })',
      'must be a stored number',
      'needs an @Entity class',
      'inverseJoinColumn',
      "Did you mean 'parent'?",
      'has ids of type string',
    ];
    expect(await faultsOf(Config, A, B, C, D, E, F, G, H)).toEqual(
      expected.map((text) => expect.stringContaining(text)),
    );
  });

  test('a query outside a repository, and a repository with no support or no database', async () => {
    @Component()
    class Stray {
      @Query('select 1') one!: () => Promise<number>;
    }
    @Configuration()
    @EnableRepositories()
    class NoDatabase {}
    expect(await faultsOf(Config, Stray)).toEqual([expect.stringContaining('does not extend CrudRepository')]);
    expect((await faultsOf(Owners)).join()).toContain('Add @EnableRepositories()');
    expect(await faultsOf(NoDatabase, Owners)).toEqual([expect.stringContaining('DataSource')]);
  });
});
