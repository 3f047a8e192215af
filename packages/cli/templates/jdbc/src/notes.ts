import { Repository } from '@vernal/context';
import { type JdbcTemplate, Transactional } from '@vernal/jdbc';

@Repository()
export class Notes {
  constructor(private readonly jdbc: JdbcTemplate) {}

  @Transactional()
  async add(...bodies: string[]): Promise<void> {
    for (const body of bodies) await this.jdbc.update('insert into note (body) values (?)', [body]);
  }

  findAll(): Promise<string[]> {
    return this.jdbc.query('select body from note order by body', [], (row) => String(row.body));
  }
}
