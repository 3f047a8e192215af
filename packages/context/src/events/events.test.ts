import { beforeEach, expect, test } from '@jest/globals';
import { contextOf, failureOf, start } from '../context/start.fixture.js';
import {
  type ApplicationEventPublisher,
  type ApplicationListener,
  Bean,
  Component,
  Configuration,
  ContextClosedEvent,
  ContextRefreshedEvent,
  EventListener,
  Lazy,
  type MessageSource,
  NoSuchMessageError,
  Order,
  PostConstruct,
  typeOf,
  Value,
} from '../index.js';

interface Audited {
  who: string;
}
class CarArrived implements Audited {
  constructor(readonly who = 'ada') {}
}
class TruckArrived extends CarArrived {}
class Parked {}

let heard: string[];
beforeEach(() => void (heard = []));
const note = (event: string) => void heard.push(event);

test('listeners are chosen by class, superclass and interface, called in order, and awaited', async () => {
  @Component()
  class Methods {
    @EventListener() any(event: Audited) {
      note('audited');
    }
    @EventListener() @Order(1) async car(event: CarArrived) {
      await new Promise((resolve) => setTimeout(resolve, 2));
      note('car');
    }
    @EventListener() truck(event: TruckArrived | Parked) {
      note('truck');
    }
  }
  @Component()
  @Order(2)
  @Lazy()
  class Classic implements ApplicationListener<CarArrived> {
    onApplicationEvent = () => note('classic');
  }
  const context = await start(Methods, Classic);
  await context.publishEvent(new CarArrived());
  expect(heard.splice(0)).toEqual(['car', 'classic', 'audited']);
  await context.publishEvent(new TruckArrived());
  expect(heard).toEqual(['car', 'classic', 'audited', 'truck']);
});

test('a condition filters, a result is published in turn, and an error reaches the publisher', async () => {
  @Component()
  class Valet {
    @EventListener({ condition: "#arrival.who == 'ada'" }) park(arrival: CarArrived) {
      return [new Parked()];
    }
    @EventListener(Parked) fail() {
      throw new Error('scratched');
    }
  }
  const context = await start(Valet);
  await expect(context.publishEvent(new CarArrived('bob'))).resolves.toBeUndefined();
  await expect(context.publishEvent(new CarArrived('ada'))).rejects.toThrow('scratched');
});

test('a plain object is matched by the type given, and warns without one', async () => {
  class Created<T> {
    constructor(readonly entity: T) {}
  }
  @Component()
  class Log {
    @EventListener() audit(event: Audited) {
      note(event.who);
    }
    @EventListener() text(event: string) {
      note(event);
    }
    @EventListener() parked(event: Created<Parked>) {
      note('created');
    }
  }
  const context = await start(Log);
  await context.publishEvent({ who: 'eve' }, typeOf<Audited>());
  await context.publishEvent('hello');
  await context.publishEvent(new Created(new CarArrived()), typeOf<Created<CarArrived>>());
  await context.publishEvent(new Created(new Parked()), typeOf<Created<Parked>>());
  await context.publishEvent({ who: 'nobody' });
  expect(heard).toEqual(['eve', 'hello', 'created']);
  expect(context.logs).toEqual([expect.stringContaining('plain object')]);
});

test('a listener on the result of a @Bean method hears the start, an event from it, and the close', async () => {
  class Log {
    @EventListener() on(event: ContextRefreshedEvent | ContextClosedEvent | Parked) {
      note(event.constructor.name);
    }
  }
  @Configuration()
  class Config {
    @Bean() log(): object {
      return new Log();
    }
    @Bean() early(publisher: ApplicationEventPublisher): Early {
      return new Early(publisher);
    }
  }
  class Early {
    constructor(readonly publisher: ApplicationEventPublisher) {}
    @PostConstruct() open() {
      return this.publisher.publishEvent(new Parked());
    }
  }
  await (await start(Config)).close();
  expect(heard).toEqual(['Parked', ContextRefreshedEvent.name, ContextClosedEvent.name]);
});

test('a listener that could never be called stops the start', async () => {
  @Component()
  class Deaf {
    @EventListener() none() {}
    @EventListener() two(event: Parked, more: string) {}
    @EventListener({ condition: '#evnt != null' }) typo(event: Parked) {}
  }
  const { errors } = await failureOf(Deaf);
  expect(errors.map(({ message }) => message)).toEqual(
    ['names no event', 'at most one parameter', 'no #evnt'].map((text) => expect.stringContaining(text)),
  );
});

test("a child sees its parent's beans, properties and messages, and its events reach the parent", async () => {
  const messages = (known: Record<string, string>): MessageSource => ({
    getMessage(code: string) {
      if (code in known) return known[code];
      throw new NoSuchMessageError([code], 'en');
    },
  });
  @Component()
  class Root {
    @EventListener() on(event: Parked) {
      note('root');
    }
    @Bean() messageSource(): MessageSource {
      return messages({ a: 'root a', b: 'root b' });
    }
  }
  @Component()
  class Leaf {
    constructor(
      readonly root: Root,
      @Value('${city}') readonly city: string,
    ) {}
    @EventListener() on(event: Parked) {
      note('leaf');
    }
    @Bean() messageSource(): MessageSource {
      return messages({ a: 'leaf a' });
    }
  }
  const parent = contextOf([Root], { properties: { city: 'Bern' } });
  await parent.refresh();
  const child = contextOf([Leaf], { parent });
  await child.refresh();
  expect(child.getBean(Leaf).root).toBe(child.getBean(Root));
  expect(child.getBean(Leaf).city).toBe('Bern');
  expect([child.getMessage('a'), child.getMessage('b')]).toEqual(['leaf a', 'root b']);
  expect(parent.containsBean('leaf')).toBe(false);
  await child.publishEvent(new Parked());
  await parent.publishEvent(new Parked());
  expect(heard).toEqual(['leaf', 'root', 'root']);
  await child.close();
  expect(parent.getBean(Root)).toBeInstanceOf(Root);
});
