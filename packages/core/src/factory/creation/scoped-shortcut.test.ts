import { expect, test } from '@jest/globals';
import { DefaultListableBeanFactory } from '../../index.js';

test('the later instances of a scoped bean are made, post-processed, destroyed and reported as the first is', () => {
  const events: string[] = [];
  let failing = false;
  class Visit {
    constructor() {
      if (failing) throw new Error('closed today');
    }

    [Symbol.dispose]() {
      events.push('disposed');
    }
  }
  const factory = new DefaultListableBeanFactory();
  factory.registerScope('call', {
    get: (_, create) => create(),
    registerDestructionCallback: (_, destroy) => destroy(),
  });
  factory.addBeanPostProcessor({
    postProcessBeforeInitialization: (_, name) => void events.push(`before ${name}`),
    postProcessAfterInitialization: (bean) => ({ wrapped: bean }),
  });
  factory.registerBeanDefinition('visit', { beanClass: Visit, scope: 'call' });

  for (let round = 0; round < 3; round++) {
    expect(factory.getBean('visit')).toEqual({ wrapped: expect.any(Visit) });
    expect(events.splice(0)).toEqual(['before visit', 'disposed']);
  }
  failing = true;
  expect(() => factory.getBean('visit')).toThrow("The bean 'visit' could not be created: closed today");
});
