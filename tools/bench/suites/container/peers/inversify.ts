import 'reflect-metadata';
import { Container, injectable } from 'inversify';

@injectable()
class Engine {
  readonly cylinders = 8;
}

@injectable()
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
  const container = new Container();
  container.bind(Engine).toSelf().inSingletonScope();
  container.bind(Gearbox).toSelf().inSingletonScope();
  container.bind(Car).toSelf().inTransientScope();
  return { run: scope === 'singleton' ? () => container.get(Engine) : () => container.get(Car) };
}
