// The sources of the apps that differ only in how many controllers they have.
const repeat = (count, write) => Array.from({ length: count }, (_, index) => write(index)).join('\n');

const SERVICE = `export class Items {
  find(id: number): { id: number; name: string } {
    return { id, name: 'Item ' + id };
  }
}`;

export function vernalControllers() {
  const app = (count) => `
import { BootApplication, Vernal } from '@vernal/boot';
import { Service } from '@vernal/context';
import { GetMapping, PathVariable, RequestMapping, RestController } from '@vernal/web';

@Service()
${SERVICE}
${repeat(
  count,
  (index) => `
@RestController()
@RequestMapping('/r${index}')
export class Controller${index} {
  constructor(private readonly items: Items) {}

  @GetMapping('/{id}')
  find(@PathVariable() id: number) {
    return this.items.find(id);
  }
}`,
)}

@BootApplication()
export class App {}

await Vernal.run(App, []);
`;
  return Object.fromEntries([10, 100, 1000].map((count) => [`routes-${count}/main.ts`, app(count)]));
}

export function nestControllers() {
  return {
    'routes.ts': `
import { Controller, Get, Injectable, Module, Param, ParseIntPipe } from '@nestjs/common';

@Injectable()
${SERVICE}
${repeat(
  100,
  (index) => `
@Controller('r${index}')
export class Controller${index} {
  constructor(private readonly items: Items) {}

  @Get(':id')
  find(@Param('id', ParseIntPipe) id: number) {
    return this.items.find(id);
  }
}`,
)}

@Module({ providers: [Items], controllers: [${repeat(100, (index) => `Controller${index},`)}] })
export class AppModule {}
`,
  };
}
