import 'reflect-metadata';
import { Column, DataSource, Entity, PrimaryGeneratedColumn } from 'typeorm';

@Entity('owners')
class Owner {
  @PrimaryGeneratedColumn() id!: number;
  @Column({ name: 'first_name' }) firstName!: string;
  @Column({ name: 'last_name' }) lastName!: string;
  @Column() city!: string;
  @Column() active!: boolean;
  @Column('timestamptz') joined!: Date;
}

export default async function setUp({ url, query }: { url: string; query: 'one' | 'page' }) {
  const dataSource = await new DataSource({ type: 'postgres', url, entities: [Owner] }).initialize();
  const owners = dataSource.getRepository(Owner);
  const runs = {
    one: (index: number) => owners.findOneBy({ id: 1 + (index % 1000) }),
    page: (index: number) => owners.findAndCount({ order: { id: 'ASC' }, skip: (index % 10) * 50, take: 50 }),
  };
  return { run: runs[query], close: () => dataSource.destroy() };
}
