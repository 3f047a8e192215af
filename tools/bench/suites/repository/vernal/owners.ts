import { createRepository, CrudRepository, Entity, Id, PageRequest, Sort } from '@vernal/data';
import { createDataSource } from '@vernal/jdbc';

@Entity('owners')
export class Owner {
  @Id() id!: number;
  firstName!: string;
  lastName!: string;
  city!: string;
  active!: boolean;
  joined!: Date;
}

abstract class Owners extends CrudRepository<Owner, number> {}

export default async function setUp({ url, query }: { url: string; query: 'one' | 'page' }) {
  const dataSource = createDataSource(url);
  const owners = await createRepository(Owners, dataSource);
  const runs = {
    one: (index: number) => owners.findById(1 + (index % 1000)),
    async page(index: number) {
      const { content, totalElements } = await owners.findAll(PageRequest.of(index % 10, 50, Sort.by('id')));
      return [content, totalElements];
    },
  };
  return { run: runs[query], close: () => dataSource.close() };
}
