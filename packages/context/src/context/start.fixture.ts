import { afterEach } from '@jest/globals';
import { AnnotationConfigApplicationContext, MapPropertySource } from '../index.js';

const open = [];
afterEach(async () => {
  for (const context of open.splice(0).reverse()) await context.close();
});

/** A context that keeps its log lines in `logs`, and is closed after the test. */
export function contextOf(classes = [], { properties = undefined, ...options } = {}) {
  const logs = [];
  const write = (level) => (message) => logs.push(`${level} ${message}`);
  const named = (name) => ({
    name,
    ...Object.fromEntries(['trace', 'debug', 'info', 'warn', 'error'].map((level) => [level, write(level)])),
    isEnabled: () => true,
    named,
  });
  const context = Object.assign(new AnnotationConfigApplicationContext({ logger: named('root'), ...options }), {
    logs,
  });
  if (properties) context.environment.propertySources.addFirst(new MapPropertySource('test', properties));
  context.register(...classes);
  open.push(context);
  return context;
}

export async function start(...classes) {
  const context = contextOf(classes);
  await context.refresh();
  return context;
}

/** The error that starting these classes ends in. */
export function failureOf(...classes) {
  return contextOf(classes)
    .refresh()
    .then(
      () => Promise.reject(new Error('The context started.')),
      (error) => error,
    );
}
