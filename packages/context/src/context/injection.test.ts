import { describe, expect, test } from '@jest/globals';
import {
  type ApplicationContext,
  Autowired,
  Bean,
  Component,
  Configuration,
  createQualifier,
  createStereotype,
  type Environment,
  Fallback,
  Inject,
  Lazy,
  type Logger,
  Named,
  NoSuchBeanDefinitionError,
  NoUniqueBeanDefinitionError,
  type ObjectProvider,
  Order,
  type Ordered,
  Primary,
  Priority,
  Qualifier,
  Required,
  Resource,
  Scope,
  Service,
  typeOf,
  Value,
} from '../index.js';
import { contextOf, failureOf, start } from './start.fixture.js';

interface Engine {
  specs(): string;
}

@Component()
class V6 implements Engine {
  specs() {
    return 'V6';
  }
}

@Component()
class V8 implements Engine {
  specs() {
    return 'V8';
  }
}

@Service()
class Garage {
  constructor(readonly engine: Engine) {}
}

const specs = (engines: Iterable<Engine>) => [...engines].map((engine) => engine.specs());

describe('injection', () => {
  test('wires by interface, through a constructor, a field, a setter and any method', async () => {
    @Component()
    class Car {
      @Autowired() field!: Engine;
      @Inject() injected!: Engine;
      seen: unknown[] = [];
      constructor(readonly engine: Engine) {}
      @Autowired() set accessor(engine: Engine) {
        this.seen.push(engine);
      }
      @Autowired() equip(engine: Engine, garage: Garage) {
        this.seen.push(engine, garage);
      }
    }
    const context = await start(Car, V6, Garage);
    const [car, engine] = [context.getBean(Car), context.getBean(typeOf<Engine>())];
    expect(engine).toBeInstanceOf(V6);
    expect([car.engine, car.field, car.injected, ...car.seen]).toEqual([
      ...Array(5).fill(engine),
      context.getBean('garage'),
    ]);
  });

  test('does not take a class of the same shape for the interface', async () => {
    @Component()
    class Lookalike {
      specs() {
        return 'fake';
      }
    }
    expect(await failureOf(Garage, Lookalike)).toBeInstanceOf(NoSuchBeanDefinitionError);
  });

  test('matches type arguments, and a raw type only after exact ones', async () => {
    interface Store<T> {
      item?: T;
    }
    @Component()
    class Engines implements Store<Engine> {}
    @Component()
    // eslint-disable-next-line @typescript-eslint/no-explicit-any
    class Anything implements Store<any> {}
    @Component()
    class User {
      constructor(
        readonly first: Store<Engine>,
        readonly second: Store<Garage>,
      ) {}
    }
    const user = (await start(Anything, Engines, User)).getBean(User);
    expect(user.first).toBeInstanceOf(Engines);
    expect(user.second).toBeInstanceOf(Anything);
  });

  test('leaves an optional dependency as it is when nothing matches', async () => {
    @Component()
    class Car {
      @Autowired({ required: false }) spare: Engine = new V8();
      @Autowired() nullable!: Engine | null;
      called = false;
      constructor(
        readonly all: Engine[],
        readonly engine?: Engine,
        readonly seats = 4,
      ) {}
      @Autowired({ required: false }) equip(engine: Engine) {
        this.called = true;
      }
    }
    const car = (await start(Car)).getBean(Car);
    expect({ ...car }).toEqual({
      all: [],
      engine: undefined,
      seats: 4,
      spare: new V8(),
      nullable: null,
      called: false,
    });
  });

  test('gives arrays in order, and sets and maps as registered', async () => {
    @Component()
    @Order(2)
    class Diesel implements Engine {
      specs = () => 'diesel';
    }
    @Component()
    @Order(9)
    class Hybrid implements Engine, Ordered {
      specs = () => 'hybrid';
      getOrder = () => 1;
    }
    @Component()
    class Fleet implements Engine {
      @Autowired() array!: readonly Engine[];
      @Autowired() set!: Set<Engine>;
      @Autowired() map!: Map<string, Engine>;
      @Autowired() record!: Record<string, Engine>;
      specs = () => 'fleet';
    }
    const fleet = (await start(V6, Diesel, Hybrid, Fleet)).getBean(Fleet);
    expect(specs(fleet.array)).toEqual(['hybrid', 'diesel', 'V6']);
    expect(specs(fleet.set)).toEqual(['V6', 'diesel', 'hybrid']);
    expect([...fleet.map.keys()]).toEqual(['v6', 'diesel', 'hybrid']);
    expect(Object.keys(fleet.record)).toEqual(['v6', 'diesel', 'hybrid']);
  });

  test('a provider looks when it is asked', async () => {
    @Component()
    class Shop {
      constructor(
        readonly engines: ObjectProvider<Engine>,
        readonly garages: ObjectProvider<Garage>,
      ) {}
    }
    const { engines, garages } = (await start(Shop, V6, V8)).getBean(Shop);
    expect(specs(engines)).toEqual(['V6', 'V8']);
    expect(engines.getIfUnique()).toBeUndefined();
    expect(() => engines.getIfAvailable()).toThrow(NoUniqueBeanDefinitionError);
    expect(garages.getIfAvailable()).toBeUndefined();
    expect(() => garages.getObject()).toThrow(NoSuchBeanDefinitionError);
  });

  test('@Resource goes by name, and then by type', async () => {
    @Component()
    class Car {
      @Resource() v8!: Engine;
      @Resource('v6') spare!: Engine;
      @Resource() everything!: Engine[];
    }
    @Component()
    class Wrong {
      @Resource() v8!: Garage;
    }
    const car = (await start(V6, V8, Car)).getBean(Car);
    expect(specs([car.v8, car.spare, ...car.everything])).toEqual(['V8', 'V6', 'V6', 'V8']);
    expect(await failureOf(V8, Wrong)).toMatchObject({ code: 'BEAN_NOT_OF_REQUIRED_TYPE' });
  });

  test('offers the context, its environment and a logger named after the class', async () => {
    @Component()
    class Curious {
      constructor(
        readonly context: ApplicationContext,
        readonly environment: Environment,
        readonly logger: Logger,
        readonly later: ObjectProvider<Environment>,
      ) {}
    }
    const context = await start(Curious);
    const bean = context.getBean(Curious);
    expect(bean.context).toBe(context);
    expect(bean.environment).toBe(context.environment);
    expect(bean.later.getIfAvailable()).toBe(context.environment);
    expect(context.getBeanProvider(typeOf<ApplicationContext>()).getObject()).toBe(context);
    expect(bean.logger).toMatchObject({ name: 'Curious' });
  });

  test('a bean with a then method is injected as it is', async () => {
    @Component()
    class Query {
      then() {
        throw new Error('awaited');
      }
    }
    @Configuration()
    class Config {
      @Bean() async holder(query: Query, made: Made): Promise<object[]> {
        return [query, made];
      }
      @Bean() made(): Made {
        return new Made();
      }
    }
    class Made {
      then() {
        throw new Error('awaited');
      }
    }
    const context = await start(Config, Query);
    expect(context.getBean('holder')).toEqual([expect.any(Query), expect.any(Made)]);
  });

  test('a subclass inherits injection points, and changes neither its parent nor its sibling', async () => {
    class Base {
      @Autowired() @Qualifier('v6') engine!: Engine;
    }
    @Component()
    class Fast extends Base {
      @Autowired() @Qualifier('v8') override engine: Engine = undefined!;
      @Autowired() @Qualifier('v6') spare!: Engine;
    }
    @Component()
    class Slow extends Base {}
    const context = await start(V6, V8, Fast, Slow, Base);
    expect(specs([context.getBean(Fast).engine, context.getBean(Fast).spare])).toEqual(['V8', 'V6']);
    expect({ ...context.getBean(Slow) }).toEqual({ engine: context.getBean(V6) });
    expect({ ...context.getBean<Base>('base') }).toEqual({ engine: context.getBean(V6) });
  });

  test('injects into an object that was made with new', async () => {
    class Car {
      @Autowired() engine!: Engine;
    }
    expect((await start(V6)).autowireBean(new Car()).engine).toBeInstanceOf(V6);
  });

  test('a @Lazy injection point creates its bean on first use, and reaches private fields', async () => {
    let created = 0;
    @Component()
    @Lazy()
    class Secret {
      #code = ++created;
      get code() {
        return this.#code;
      }
      reveal() {
        return this.#code;
      }
    }
    @Component()
    class Spy {
      constructor(@Lazy() readonly secret: Secret) {}
    }
    const { secret } = (await start(Spy, Secret)).getBean(Spy);
    expect(secret instanceof Secret).toBe(true);
    expect(created).toBe(0);
    expect([secret.code, secret.reveal(), created]).toEqual([1, 1, 1]);
  });
});

describe('choosing', () => {
  test('two candidates and no rule is an error that lists them', async () => {
    const error = await failureOf(Garage, V6, V8);
    expect(error).toMatchObject({ code: 'NO_UNIQUE_BEAN', candidates: ['v6', 'v8'] });
    expect(error.message.replace(/\S*injection\.test\.ts:\d+/g, 'FILE').replace(/ +/g, ' ')).toBe(
      'Garage needs one Engine, but 2 beans match.\n\n FILE constructor(engine: Engine)\n candidates v6 FILE\n v8 FILE\n\n' +
        "Mark exactly one of them @Primary(), choose one with @Qualifier('v6'), or ask for Engine[].",
    );
  });

  test('goes by qualifier, primary, fallback, name and priority, in that order', async () => {
    @Component()
    @Primary()
    class Best extends V6 {}
    @Component()
    @Fallback()
    class Spare extends V6 {}
    @Component()
    @Priority(1)
    class Urgent extends V6 {}
    @Component('engine')
    class Namesake extends V6 {}
    @Component()
    class Picky {
      constructor(@Named('v8') readonly engine: Engine) {}
    }
    const chosen = async (...classes) => (await start(Garage, ...classes)).getBean(Garage).engine.constructor;
    expect((await start(Picky, Best, V8)).getBean(Picky).engine).toBeInstanceOf(V8);
    expect(await chosen(Urgent, Namesake, Best)).toBe(Best);
    expect(await chosen(Spare, V8)).toBe(V8);
    expect(await chosen(Urgent, Namesake, V8)).toBe(Namesake);
    expect(await chosen(V8, Urgent)).toBe(Urgent);
  });

  test('qualifiers of your own label one bean or a group, and may hold placeholders', async () => {
    const Fuel = createQualifier('Fuel');
    const Emergency = createQualifier('Emergency');
    @Configuration()
    class Config {
      @Bean() @Fuel('petrol') a(): Engine {
        return new V6();
      }
      @Bean() @Fuel('petrol') @Emergency() b(): Engine {
        return new V8();
      }
      @Bean() @Fuel('diesel') c(): Engine {
        return { specs: () => 'diesel' };
      }
    }
    @Component()
    class Car {
      @Autowired() @Fuel('petrol') petrol!: Engine[];
      @Autowired() @Emergency() emergency!: Engine;
      @Autowired() @Qualifier('${engine}') configured!: Engine;
    }
    const context = contextOf([Config, Car], { properties: { engine: 'c' } });
    await context.refresh();
    const car = context.getBean(Car);
    expect(specs([...car.petrol, car.emergency, car.configured])).toEqual(['V6', 'V8', 'V8', 'diesel']);
  });
});

describe('names', () => {
  test("follow Spring's rules, for stereotypes of your own too", async () => {
    const UseCase = createStereotype('UseCase', Scope('prototype'));
    @UseCase()
    class SMSService {}
    @UseCase('pay')
    class Payment {}
    const context = contextOf([SMSService, Payment, V6]);
    context.registerAlias('v6', 'small');
    context.registerBean('big', V8);
    await context.refresh();
    expect(context.beanFactory.getBeanDefinitionNames()).toEqual(['SMSService', 'pay', 'v6', 'big']);
    expect(context.getBean('small')).toBe(context.getBean(V6));
    expect(context.getBean('pay')).not.toBe(context.getBean('pay'));
  });

  test('two beans of one name are an error that shows both', async () => {
    @Component('v6')
    class Impostor {}
    const error = await failureOf(V6, Impostor);
    expect(error.code).toBe('BEAN_NAME_TAKEN');
    expect(error.message.match(/injection\.test\.ts:\d+/g)).toHaveLength(2);
  });
});

describe('@Value', () => {
  test('converts to the declared type, and evaluates expressions', async () => {
    @Component()
    class Settings {
      @Value('${bays:4}') bays!: number;
      @Value('${open}') open!: boolean;
      @Value('${sizes}') sizes!: number[];
      @Value('${mode}') mode!: 'fast' | 'slow';
      @Value("#{v6.specs() + '/' + ${bays:4} * 2}") label!: string;
      @Value("#{environment['mode']}") viaEnvironment!: string;
      @Value('${password}') password!: string;
    }
    const properties = { open: 'TRUE', sizes: '1, 2', mode: 'fast', password: 'a#{1+1}' };
    const context = contextOf([Settings, V6], { properties });
    await context.refresh();
    expect({ ...context.getBean(Settings) }).toEqual({
      ...{ bays: 4, open: true, sizes: [1, 2], mode: 'fast' },
      ...{ label: 'V6/8', viaEnvironment: 'fast', password: 'a#{1+1}' },
    });
  });

  test('a wrong or missing value stops the start, and names the key and its source', async () => {
    @Component()
    class Settings {
      @Value('${bays}') bays!: number;
      @Value('${absent}') absent!: string;
    }
    const error = await contextOf([Settings], { properties: { bays: 'abc' } })
      .refresh()
      .catch((error) => error);
    expect(error.errors.map(({ cause }) => cause.code)).toEqual(['TYPE_MISMATCH', 'PLACEHOLDER_UNRESOLVED']);
    expect(error.errors[0].message).toMatch(/"abc" is not a number[^]*bays in test/);
  });
});

describe('the plan', () => {
  test('reports three mistakes in one run, each with its place, and creates nothing', async () => {
    let created = 0;
    interface Alarm {
      ring(): void;
    }
    @Component()
    class First {
      count = created++;
    }
    @Component()
    class Guard {
      @Autowired() alarm!: Alarm;
    }
    @Component()
    class Counter {
      constructor(readonly start: number) {}
    }
    const error = await failureOf(First, Garage, Guard, Counter, V6, V8);
    expect(error.errors.map(({ code }) => code)).toEqual(['NO_UNIQUE_BEAN', 'NO_SUCH_BEAN', 'NO_SUCH_BEAN']);
    expect(error.cause).toBe(error.errors[0]);
    for (const { message } of error.errors) expect(message).toMatch(/injection\.test\.ts:\d+/);
    expect(error.errors[2].message).toContain('@Value');
    expect(created).toBe(0);
  });

  test('a fault in a lazy bean warns at start, fails on use, and fails a check', async () => {
    @Component()
    @Lazy()
    class Later {
      constructor(readonly engine: Engine) {}
    }
    const context = await start(Later);
    expect(context.logs).toEqual([expect.stringContaining('Later needs a bean of type Engine')]);
    expect(() => context.getBean(Later)).toThrow(NoSuchBeanDefinitionError);
    await expect(contextOf([Later]).check()).rejects.toThrow(NoSuchBeanDefinitionError);
  });

  test('an annotation that could do nothing stops the start', async () => {
    @Component()
    class Sloppy {
      @Qualifier('v6') engine!: Engine;
      @Autowired() static shared: Engine;
      @Required() name!: string;
      @Primary() forgotten() {}
      @Autowired() shapeless!: { size: number };
    }
    const { errors } = await failureOf(Sloppy, V6);
    expect(errors.map(({ code }) => code).sort()).toEqual([
      ...Array(3).fill('ANNOTATION_MISUSED'),
      'BEAN_PROPERTY_MISSING',
      'TYPE_NOT_INJECTABLE',
    ]);
  });
});
