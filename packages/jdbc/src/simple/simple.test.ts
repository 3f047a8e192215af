import { beforeAll, describe, expect, test } from '@jest/globals';
import { typeOf } from '@vernal/core';
import { failureOf, testDialects, useDatabase } from '../datasource/database.fixture.js';
import { DuplicateKeyError, SimpleJdbcCall, SimpleJdbcInsert } from '../index.js';

const KEYS = {
  sqlite: 'integer primary key',
  postgres: 'serial primary key',
  mysql: 'integer auto_increment primary key',
};

const ROUTINES = {
  postgres: `
    create procedure restock(in item_name text, inout amount integer, out note text, out seen timestamp, out known boolean) language plpgsql as $$
    begin
      insert into item values (item_name, amount);
      amount := amount * 2; note := 'added ' || item_name; seen := '2024-05-17 09:30:00'; known := true;
    end $$;
    create function add_tax(price integer, percent integer) returns integer language sql
    begin atomic select case when price > 0 then price + price * percent / 100 else 0 end; end;
    create function stocked(least_amount integer default 0) returns table (name varchar) language sql
      as 'select name from item where amount >= least_amount order by name';
    create function greet(who text, greeting text default 'hello', mark text default '.') returns text language sql as $$ select greeting || ' ' || who || mark $$;
    create function greet(times integer) returns text language sql as $$ select repeat('hi', times) $$;`,
  mysql: `
    create procedure restock(in item_name text, inout amount integer, out note text, out seen datetime, out known boolean)
    begin
      if amount > 0 then insert into item values (item_name, amount); end if;
      case amount when 0 then set note = ''; else set note = concat('added ', item_name); end case;
      set amount = amount * 2, seen = '2024-05-17 09:30:00', known = true;
    end;
    DELIMITER $$
    create function add_tax(price integer, percent integer) returns integer deterministic
      if price > 0 then return price + price * percent / 100; else return 0; end if$$
    DELIMITER ;
    create procedure stocked(least_amount integer)
    begin
      select name from item where amount >= least_amount order by name;
      select count(*) as total from item;
    end`,
};

describe.each(testDialects)('on %s', (dialect) => {
  const suite = useDatabase(dialect);

  describe('SimpleJdbcInsert', () => {
    const owners = () =>
      new SimpleJdbcInsert(suite.db.dataSource).withTableName('owner').usingGeneratedKeyColumns('id');
    beforeAll(() =>
      suite.db.jdbc.execute(
        `create table owner (id ${KEYS[dialect]}, last_name varchar(20), city varchar(20) default 'Bern')`,
      ),
    );

    test('it fills columns from properties, and leaves the rest to the database', async () => {
      expect(await owners().executeAndReturnKey({ id: 99, lastName: 'Lovelace', city: undefined })).toBe(1);
      expect(await owners().executeAndReturnKey({})).toBe(2);
      expect(await owners().usingColumns('city').execute({ lastName: 'ignored', city: null, pets: [] })).toBe(1);
      expect(await suite.db.jdbc.query('select * from owner order by id')).toEqual([
        { id: 1, last_name: 'Lovelace', city: 'Bern' },
        { id: 2, last_name: null, city: 'Bern' },
        { id: 3, last_name: null, city: null },
      ]);
    });

    test('a name that is not in the table never reaches the SQL', async () => {
      await expect(owners().execute({ 'city) values (1); --': 'x' })).rejects.toThrow('has no column for');
      await expect(owners().withTableName('owner; drop table item').execute({})).rejects.toThrow('There is no table');
    });

    test('a batch is all or nothing', async () => {
      const items = new SimpleJdbcInsert(suite.db.jdbc).withTableName('item');
      await expect(items.executeBatch([{ name: 'a' }, { name: 'a' }])).rejects.toBeInstanceOf(DuplicateKeyError);
      expect(await items.executeBatch([{ name: 'a' }, { name: 'b', amount: 1 }])).toEqual([1, 1]);
    });
  });

  describe('SimpleJdbcCall', () => {
    const call = () => new SimpleJdbcCall(suite.db.jdbc);
    if (dialect === 'sqlite') {
      test('is refused', () =>
        expect(call().withProcedureName('restock').execute()).rejects.toThrow('SQLite has no stored procedures'));
      return;
    }
    beforeAll(() => suite.db.jdbc.execute(ROUTINES[dialect]));

    test('a procedure takes in and inout parameters, and gives out parameters', async () => {
      expect(await call().withProcedureName('restock').execute({ itemName: 'hay', amount: 4 })).toEqual({
        amount: 8,
        note: 'added hay',
        seen: new Date('2024-05-17T09:30:00Z'),
        known: true,
      });
      expect(await suite.db.names()).toEqual(['hay']);
    });

    test('it runs in the current transaction', async () => {
      const restock = call().withProcedureName('restock');
      const error = await failureOf(
        suite.db.inTransaction(async () => (await restock.execute(['hay', 1]), restock.execute(['hay', 1]))),
      );
      expect(error).toBeInstanceOf(DuplicateKeyError);
      expect(await suite.db.names()).toEqual([]);
    });

    test('a function takes its parameters by name or in order', async () => {
      const addTax = call().withFunctionName('add_tax');
      expect(await addTax.executeFunction({ percent: 10, price: 200 })).toBe(220);
      expect(await addTax.executeFunction([100, 8])).toBe(108);
      await expect(addTax.executeFunction({ price: 1 })).rejects.toThrow('no value was given for percent');
      await expect(addTax.executeFunction({ price: 1, percent: 1, rate: 1 })).rejects.toThrow('no in parameter "rate"');
      await expect(call().withProcedureName('add_tax').execute()).rejects.toThrow('There is no procedure add_tax');
    });

    test('sets of rows are named and mapped', async () => {
      await suite.db.jdbc.update("insert into item values ('a', 1), ('b', 5)");
      const stocked = dialect === 'postgres' ? call().withFunctionName('stocked') : call().withProcedureName('stocked');
      expect(await stocked.returningResultSet('names', typeOf<string>()).execute({ leastAmount: 2 })).toEqual({
        names: ['b'],
        ...(dialect === 'mysql' && { '#result-set-2': [{ total: 2 }] }),
      });
    });

    if (dialect === 'postgres') {
      test('names choose among overloads, and defaults may be left out', async () => {
        const greet = call().withFunctionName('greet');
        expect(await greet.executeFunction({ who: 'Ada', mark: '!' })).toBe('hello Ada!');
        expect(await greet.executeFunction({ times: 2 })).toBe('hihi');
        await expect(greet.executeFunction([2])).rejects.toThrow('fit 2 overloads');
      });
    }
  });
});
