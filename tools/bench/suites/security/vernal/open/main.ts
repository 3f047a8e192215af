import { BootApplication, Vernal } from '@vernal/boot';
import { GetMapping, PathVariable, RestController } from '@vernal/web';

@RestController()
export class Items {
  @GetMapping('/items/{id}')
  item(@PathVariable() id: number) {
    return { id };
  }
}

@BootApplication({ exclude: ['@vernal/starter-security'] })
export class App {}

await Vernal.run(App, []);
