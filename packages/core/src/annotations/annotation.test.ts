import { expect, test } from '@jest/globals';
import { Autowired, Component, createAnnotation, PostConstruct, Qualifier, reflectClass } from '../index.js';

test('an annotation records its value, and a subclass inherits it without changing its parent', () => {
  const Role = createAnnotation<string>('Role');
  class Base {
    @Role('user') read() {}
    @Role('user') write() {}
  }
  class Strict extends Base {
    @Role('admin') override write() {}
  }
  const roles = (type) => reflectClass(type).methods.map(({ annotations }) => annotations.get(Role));
  expect([roles(Strict), roles(Base)]).toEqual([
    ['user', 'admin'],
    ['user', 'user'],
  ]);
});

test('an annotation that is not called is an error, even where nothing checks types', () => {
  expect(() => {
    class Car {
      @Autowired engine!: object;
    }
    return Car;
  }).toThrow('@Autowired on engine must be called');
  expect(() => {
    class Car {
      @PostConstruct open() {}
    }
    return Car;
  }).toThrow('write @PostConstruct()');
  expect(() => {
    class Car {
      constructor(@Qualifier engine: object) {}
    }
    return Car;
  }).toThrow('write @Qualifier()');
  expect(() => {
    @Component
    class Car {}
    return Car;
  }).toThrow('write @Component()');
});
