import 'reflect-metadata';
import { container, injectable, singleton } from 'tsyringe';

@singleton()
class Engine {
  readonly cylinders = 8;
}

@singleton()
class Gearbox {
  readonly gears = 6;
}

@injectable()
class Car {
  constructor(
    readonly engine: Engine,
    readonly gearbox: Gearbox,
  ) {}
}

export default function setUp({ scope }: { scope: string }) {
  return { run: scope === 'singleton' ? () => container.resolve(Engine) : () => container.resolve(Car) };
}
