// The same work on `pg` alone, as its own documentation writes it.
import pg from 'pg';

export function open(url) {
  const pool = new pg.Pool({ connectionString: url, max: 10 });
  const bank = {
    find: async (id) => (await pool.query('select * from account where id = $1', [id])).rows[0],
    page: async (first) =>
      (await pool.query('select * from account where id >= $1 order by id limit 50', [first])).rows,
    async transfer(from, to, amount) {
      const client = await pool.connect();
      try {
        await client.query('begin');
        const debit = await client.query('update account set balance = balance - $1 where id = $2', [amount, from]);
        const credit = await client.query('update account set balance = balance + $1 where id = $2', [amount, to]);
        await client.query('commit');
        return debit.rowCount + credit.rowCount;
      } catch (error) {
        await client.query('rollback');
        throw error;
      } finally {
        client.release();
      }
    },
  };
  return { bank, close: () => pool.end() };
}
