import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { Autowired, BeanCurrentlyInCreationError, DefaultListableBeanFactory, PreDestroy, typeOf } from '../index.js';

const ref = (name: string) => ({ kind: 'ref', name }) as const;

interface Engine {
  power: number;
}
class Petrol implements Engine {
  power = 0;
}
class Car {
  @Autowired() spare!: Engine;
  constructor(readonly engine: Engine) {}
}

class Link {
  fields: Link[] = [];
  readonly args: Link[];
  constructor(...args: Link[]) {
    this.args = args;
  }
}

test('works with no context, from plain definitions', () => {
  const factory = new DefaultListableBeanFactory();
  factory.registerBeanDefinition('car', { beanClass: Car, scope: 'prototype' });
  factory.registerBeanDefinition('petrol', { beanClass: Petrol, properties: { power: { kind: 'text', text: '90' } } });
  const car = factory.getBean(Car);
  expect(car.engine).toBe(factory.getBean(typeOf<Engine>()));
  expect(car.spare.power).toBe(90);
  expect(factory.getBean('car')).not.toBe(car);
  expect([...factory.getBeansOfType(typeOf<Engine>()).keys()]).toEqual(['petrol']);
});

test('a later definition changes what a type resolves to', () => {
  const factory = new DefaultListableBeanFactory();
  factory.registerBeanDefinition('old', { beanClass: Petrol });
  const old = factory.getBean(Petrol);
  factory.registerBeanDefinition('new', { beanClass: Petrol, primary: true });
  expect(factory.getBean(Petrol)).not.toBe(old);
  factory.removeBeanDefinition('new');
  expect(factory.getBean(Petrol)).toBe(old);
});

test('a post-processor that is added later sees the next prototype', () => {
  const factory = new DefaultListableBeanFactory();
  factory.registerBeanDefinition('petrol', { beanClass: Petrol, scope: 'prototype' });
  expect(factory.getBean(Petrol)).not.toBe(factory.getBean(Petrol));
  factory.addBeanPostProcessor({ postProcessAfterInitialization: () => 'replaced' });
  expect(factory.getBean(Petrol)).toBe('replaced');
});

test.each(['forwards', 'backwards'])('a chain of 10,000 beans starts and closes, registered %s', async (direction) => {
  const destroyed: number[] = [];
  class Step {
    readonly depth: number;
    constructor(next?: Step) {
      this.depth = (next?.depth ?? 0) + 1;
    }
    @PreDestroy() shut() {
      destroyed.push(this.depth);
    }
  }
  const factory = new DefaultListableBeanFactory();
  const indexes = Array.from({ length: 10_000 }, (_, index) => index);
  for (const index of direction === 'forwards' ? indexes : indexes.toReversed()) {
    const constructorArguments = [index > 0 ? ref(`step${index - 1}`) : ({ kind: 'value', value: undefined } as const)];
    factory.registerBeanDefinition(`step${index}`, { beanClass: Step, constructorArguments });
  }
  await factory.preInstantiateSingletons();
  expect(factory.getBean<Step>('step9999').depth).toBe(10_000);
  await factory.destroySingletons();
  expect(destroyed).toEqual(indexes.map((index) => 10_000 - index));
});

describe('cycles', () => {
  function define(graph: { args: number[]; fields: number[]; prototype: boolean }[]) {
    const factory = new DefaultListableBeanFactory({ logger: { warn() {} } as never });
    const refs = (targets: number[]) => ({ kind: 'list', items: targets.map((target) => ref(`n${target}`)) }) as const;
    graph.forEach(({ args, fields, prototype }, index) =>
      factory.registerBeanDefinition(`n${index}`, {
        factory: (given: Link[]) => Object.assign(new Link(...given), { index }),
        beanClass: Link,
        constructorArguments: [refs(args)],
        properties: { fields: refs(fields) },
        scope: prototype ? 'prototype' : 'singleton',
      }),
    );
    return factory;
  }

  test('a constructor cycle reports its whole path', async () => {
    const factory = define([[1], [2], [3], [1]].map((args) => ({ args, fields: [], prototype: false })));
    await expect(factory.preInstantiateSingletons()).rejects.toMatchObject({
      path: ['n1', 'n2', 'n3', 'n1'],
      message: expect.stringContaining('n1 → n2 → n3 → n1'),
    });
  });

  test('any graph is wired exactly when each cycle passes through a field of a singleton', () => {
    const graphs = fc.integer({ min: 1, max: 6 }).chain((size) => {
      const targets = (maxLength: number) => fc.uniqueArray(fc.nat(size - 1), { maxLength });
      const node = fc.record({ args: targets(2), fields: targets(3), prototype: fc.nat(4).map((n) => n === 0) });
      return fc.array(node, { minLength: size, maxLength: size });
    });
    const tally = { wired: 0, refused: 0 };
    fc.assert(
      fc.property(graphs, fc.boolean(), (drawn, acyclicArguments) => {
        const graph = drawn.map((node, index) => ({
          ...node,
          args: acyclicArguments ? node.args.filter((target) => target > index) : node.args,
        }));
        const hard = (index: number) => [...graph[index].args, ...(graph[index].prototype ? graph[index].fields : [])];
        const loops = (index: number, path: number[]) =>
          path.includes(index) || hard(index).some((next) => loops(next, [...path, index]));
        const factory = define(graph);
        const getAll = () => graph.map((_, index) => factory.getBean<Link>(`n${index}`));
        if (graph.some((_, index) => loops(index, []))) {
          tally.refused++;
          try {
            getAll();
          } catch (error) {
            return (error.cause ?? error) instanceof BeanCurrentlyInCreationError;
          }
          return false;
        }
        tally.wired++;
        const beans = getAll();
        const isRight = (links, targets: number[]) =>
          links.length === targets.length &&
          targets.every(
            (target, at) => links[at].index === target && (graph[target].prototype || links[at] === beans[target]),
          );
        return beans.every(
          (bean, index) => isRight(bean.args, graph[index].args) && isRight(bean.fields, graph[index].fields),
        );
      }),
      { seed: 7, numRuns: 1500 },
    );
    expect(Math.min(tally.wired, tally.refused)).toBeGreaterThan(300);
  });
});
