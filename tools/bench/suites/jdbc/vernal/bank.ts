import { AnnotationConfigApplicationContext, Bean, Configuration, Service } from '@vernal/context';
import {
  createDataSource,
  type DataSource,
  DataSourceTransactionManager,
  EnableTransactionManagement,
  JdbcTemplate,
  type Row,
  Transactional,
} from '@vernal/jdbc';

@Service()
export class Bank {
  constructor(private readonly jdbc: JdbcTemplate) {}

  find(id: number): Promise<Row> {
    return this.jdbc.queryForObject('select * from account where id = ?', [id]);
  }

  page(first: number): Promise<Row[]> {
    return this.jdbc.query('select * from account where id >= ? order by id limit 50', [first]);
  }

  @Transactional()
  async transfer(from: number, to: number, amount: number): Promise<number> {
    const debited = await this.jdbc.update('update account set balance = balance - ? where id = ?', [amount, from]);
    const credited = await this.jdbc.update('update account set balance = balance + ? where id = ?', [amount, to]);
    return debited + credited;
  }
}

export async function open(url: string): Promise<{ bank: Bank; close(): Promise<void> }> {
  @Configuration()
  @EnableTransactionManagement()
  class Database {
    @Bean() dataSource(): DataSource {
      return createDataSource(url, { maximumPoolSize: 10 });
    }
  }
  const context = new AnnotationConfigApplicationContext(Database, JdbcTemplate, DataSourceTransactionManager, Bank);
  await context.refresh();
  return { bank: context.getBean(Bank), close: () => context.close() };
}
