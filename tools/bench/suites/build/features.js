/** The sources of `count` features, each of four files: a model, a repository, a service and a controller. */
export function featureSources(count) {
  return Object.fromEntries(
    Array.from({ length: count }, (_, n) => {
      const other = n >> 1;
      const peer = n === 0 ? '' : `, private readonly peer: Service${other}`;
      return Object.entries({
        model: `
export interface Item${n} { id: number; name: string; made?: Date; tags: { label: string; kind: 'a' | 'b' }[] }
export type NewItem${n} = Omit<Item${n}, 'id'>;
export interface Store${n} {
  find(id: number): Promise<Item${n} | undefined>;
  add(item: NewItem${n}): Promise<Item${n}>;
}`,
        repository: `
import { Repository } from '@vernal/context';
import type { Item${n}, NewItem${n}, Store${n} } from './model.js';
@Repository()
export class Repository${n} implements Store${n} {
  private readonly items = new Map<number, Item${n}>();
  async find(id: number): Promise<Item${n} | undefined> { return this.items.get(id); }
  async add(item: NewItem${n}): Promise<Item${n}> {
    const saved = { ...item, id: this.items.size + 1 };
    this.items.set(saved.id, saved);
    return saved;
  }
}`,
        service: `
import { Service } from '@vernal/context';
import type { NewItem${n}, Store${n} } from './model.js';
${peer && `import type { Service${other} } from '../feature-${other}/service.js';`}
@Service()
export class Service${n} {
  constructor(private readonly store: Store${n}${peer}) {}
  find(id: number) { return this.store.find(id); }
  create(item: NewItem${n}) { return this.store.add(item); }
}`,
        controller: `
import { GetMapping, PathVariable, PostMapping, RequestBody, RestController } from '@vernal/web';
import type { NewItem${n} } from './model.js';
import { Service${n} } from './service.js';
@RestController()
export class Controller${n} {
  constructor(private readonly service: Service${n}) {}
  @GetMapping('/items${n}/{id}') find(@PathVariable() id: number) { return this.service.find(id); }
  @PostMapping('/items${n}') create(@RequestBody() item: NewItem${n}) { return this.service.create(item); }
}`,
      }).map(([name, text]) => [`feature-${n}/${name}.ts`, text]);
    }).flat(),
  );
}
