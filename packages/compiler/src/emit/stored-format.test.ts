import { expect, test } from '@jest/globals';
import { AnnotationConfigApplicationContext, Ordered } from '@vernal/context';
import { formatType, type ObjectType } from '@vernal/core/internal';

// This stands for a library that was published long ago. Never build it again: a new format gets a folder of its own.
const built = new URL('../../fixtures/format-1/built/', import.meta.url);

type Labelled = { label(): string };

test('code that was built in format 1 is still scanned and wired', async () => {
  const context = new AnnotationConfigApplicationContext();
  context.scan(built);
  await context.refresh();
  const { orders, names, missing } = context.getBean('shop') as Record<string, Labelled | undefined>;
  expect([orders?.label(), names?.label(), missing]).toEqual(['orders', 'names', undefined]);
  expect(context.getBeansOfType(Ordered).get('orders')).toBe(orders);
  await context.close();
});

test('a shape that was built in format 1 is still read', async () => {
  const { OrderType } = (await import(new URL('shop.js', built).href)) as { OrderType: ObjectType };
  expect(OrderType.properties!.map(({ name, type }) => `${name}: ${formatType(type)}`)).toEqual([
    'size: Size',
    'note: null | string',
    'lines: [string, number][]',
    'extras: Record<string, boolean>',
    'next: Order',
  ]);
  expect((await OrderType.load!()).name).toBe('Order');
});
