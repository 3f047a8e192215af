import { asClass, createContainer, InjectionMode } from 'awilix';

class Engine {
  readonly cylinders = 8;
}

class Gearbox {
  readonly gears = 6;
}

class Car {
  constructor(
    readonly engine: Engine,
    readonly gearbox: Gearbox,
  ) {}
}

export default function setUp({ scope }: { scope: string }) {
  // Awilix documents this mode as its faster one.
  const container = createContainer({ injectionMode: InjectionMode.CLASSIC }).register({
    engine: asClass(Engine).singleton(),
    gearbox: asClass(Gearbox).singleton(),
    car: asClass(Car).transient(),
  });
  return { run: scope === 'singleton' ? () => container.resolve('engine') : () => container.resolve('car') };
}
