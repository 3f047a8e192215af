import { BootApplication, Vernal } from '@vernal/boot';
import { Component, Scope } from '@vernal/context';
import { GetMapping, PathVariable, RestController } from '@vernal/web';

@Component()
export class SharedItems {
  find(id: number) {
    return { id, name: 'Item ' + id };
  }
}

@Component()
@Scope('request')
export class ScopedItems {
  find(id: number) {
    return { id, name: 'Item ' + id };
  }
}

@RestController()
export class ItemController {
  constructor(
    private readonly sharedItems: SharedItems,
    private readonly scopedItems: ScopedItems,
  ) {}

  @GetMapping('/shared/{id}')
  shared(@PathVariable() id: number) {
    return this.sharedItems.find(id);
  }

  @GetMapping('/scoped/{id}')
  scoped(@PathVariable() id: number) {
    return this.scopedItems.find(id);
  }
}

@BootApplication()
export class App {}

await Vernal.run(App, []);
