import { AnnotationConfigApplicationContext, Component, Scope } from '@vernal/context';

@Component()
export class Engine {
  readonly cylinders = 8;
}

@Component()
export class Gearbox {
  readonly gears = 6;
}

@Component()
@Scope('prototype')
export class Car {
  constructor(
    readonly engine: Engine,
    readonly gearbox: Gearbox,
  ) {}
}

export default async function setUp({ scope }: { scope: string }) {
  const context = new AnnotationConfigApplicationContext();
  context.register(Engine, Gearbox, Car);
  await context.refresh();
  return { run: scope === 'singleton' ? () => context.getBean(Engine) : () => context.getBean(Car) };
}
