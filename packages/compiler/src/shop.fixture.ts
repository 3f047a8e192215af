/** A library with two entries, whose types an application sees only through declarations. */
export const library = {
  'package.json': JSON.stringify({
    name: '@acme/payments',
    type: 'module',
    exports: { '.': { types: './dist/index.d.ts', default: './dist/index.js' }, './audit': './dist/audit.js' },
  }),
  'src/index.ts': `
    export type { Gateway } from './contracts/gateway.js';
    export { Till as Checkout } from './till.js';
    export * from './ledger.js';`,
  'src/contracts/gateway.ts': `export interface Gateway<T> { charge(order: T): string }`,
  'src/audit.ts': `export interface Gateway { note(): string }`,
  'src/ledger.ts': `
    import { Autowired } from '@vernal/context';
    import type { Gateway } from './contracts/gateway.js';
    export abstract class Ledger<T> {
      @Autowired() gateway!: Gateway<T>;
    }`,
  'src/till.ts': `
    import { Service } from '@vernal/context';
    import type { Gateway as Auditor } from './audit.js';
    import type { Gateway } from './contracts/gateway.js';
    @Service() export class Till {
      constructor(readonly gateway: Gateway<string>, readonly auditor: Auditor) {}
    }`,
};

/** An application that uses every awkward kind of import. It prints `wired`. */
export const application = {
  'src/model/index.ts': `
    export type { Store as Shelf } from './store.js';
    export * from './order.js';`,
  'src/model/store.ts': `export interface Store { name(): string }`,
  'src/model/order.ts': `export class Order { quantity = 1; }`,
  'src/other/store.ts': `export interface Store { name(): string }`,
  'src/gateways.ts': `
    import { Component } from '@vernal/context';
    import type { Gateway } from '@acme/payments';
    import type { Gateway as Auditor } from '@acme/payments/audit';
    @Component() export class Cards implements Gateway<string> { charge(): string { return 'cards'; } }
    @Component() export class Coins implements Gateway<number> { charge(): string { return 'coins'; } }
    @Component('auditor') export default class implements Auditor { note(): string { return 'noted'; } }`,
  'src/stores/first.ts': `
    import { Component } from '@vernal/context';
    import type { Shelf } from '../model/index.js';
    @Component('first') export class Depot implements Shelf { name(): string { return 'first'; } }`,
  'src/stores/second.ts': `
    import { Component } from '@vernal/context';
    import type { Store } from '../other/store.js';
    @Component('second') class Depot implements Store { name(): string { return 'second'; } }
    export { Depot as Warehouse };`,
  'src/hen.ts': `
    import { Autowired, Service } from '@vernal/context';
    import { Egg } from './egg.js';
    @Service() export class Hen {
      @Autowired() egg!: Egg;
      laid(): boolean { return this.egg instanceof Egg; }
    }`,
  'src/egg.ts': `
    import { Service } from '@vernal/context';
    import { Hen } from './hen.js';
    @Service() export class Egg {
      constructor(readonly hen: Hen) {}
      hatched(): boolean { return this.hen instanceof Hen; }
    }`,
  'src/books.ts': `
    import { Ledger } from '@acme/payments';
    import { Component } from '@vernal/context';
    @Component() export class Books extends Ledger<number> {}`,
  'src/seed.ts': `throw new Error('A script ran.');`,
  'src/migrations/001.ts': `
    import { createAnnotation } from '@vernal/context';
    const Migration = createAnnotation('Migration');
    @Migration() export class First {}
    throw new Error('A migration ran.');`,
  'src/egg.test.ts': `
    import { Component } from '@vernal/context';
    @Component() export class Fake {}
    throw new Error('A test ran.');`,
  'src/main.ts': `
    import { Checkout } from '@acme/payments';
    import { AnnotationConfigApplicationContext, Autowired, Component, typeOf } from '@vernal/context';
    import type { Order, Shelf } from './model/index.js';
    import type { Store } from './other/store.js';
    import type { Books } from './books.js';
    import type { Hen } from './hen.js';

    @Component() class Report {
      @Autowired() private store!: Store;
      constructor(readonly shelf: Shelf, readonly till: Checkout, readonly books: Books, readonly hen: Hen) {}
      lines(): unknown[] {
        const { shelf, store, till, books, hen } = this;
        const paid = [till.gateway.charge(''), till.auditor.note(), books.gateway.charge(1)];
        return [shelf.name(), store.name(), ...paid, hen.laid() && hen.egg.hatched()];
      }
    }

    const context = new AnnotationConfigApplicationContext();
    context.register(Checkout);
    context.scan(new URL('.', import.meta.url));
    await context.refresh();
    const order = typeOf<Order>();
    const loaded = order.kind === 'object-type' && (await order.load!());
    console.log(...(context.getBean('report') as Report).lines(), new (loaded as typeof Order)().quantity);
    await context.close();`,
};

export const wired = 'first second cards noted coins true 1\n';
