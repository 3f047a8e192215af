import { Async, Autowired, createQualifier, type ObjectProvider, Qualifier, Value } from '../index.js';

export const events: string[] = [];
export const OPENING_HOUR = 9;
export const Rare = createQualifier('Rare');

export interface Printer {
  print(): string;
}

export class InkPrinter implements Printer {
  static readonly MAX_PAGES = 250;
  colour = 'black';

  static create(colour: string): Printer {
    return Object.assign(new InkPrinter(), { colour });
  }

  print(): string {
    return `${this.colour} ink`;
  }
}

export class LaserPrinter implements Printer {
  print(): string {
    return 'laser';
  }
}

export class PrinterShop {
  async sell(colour: string): Promise<Printer> {
    return InkPrinter.create(colour);
  }
}

export class Book {
  constructor(
    readonly title: string,
    readonly pages: number,
    readonly lent: boolean = false,
  ) {}
}

export class Library {
  name: string | null = 'unnamed';
  openingHour = 0;
  open = false;
  printer?: Printer;
  books?: Book[];
  floors?: number[];
  genres?: Set<string>;
  fines?: Map<string, number>;
  settings?: Record<string, string>;
  anything?: unknown;
}

export class Office {
  constructor(readonly printer: Printer) {}
}

export class Desk {
  @Autowired() printer?: Printer;
  @Value('${desk.drawers:2}') drawers?: number;
}

export class Archive {
  @Autowired() @Qualifier('fast') fast!: Printer;
  @Autowired() @Rare() rare!: Printer;
  @Autowired() all!: ObjectProvider<Printer>;
}

export abstract class Counter {
  abstract newPrinter(): Printer;
}

export class Clerk {
  constructor(readonly name: string) {}

  arrive(): void {
    events.push(`${this.name} arrives`);
  }

  leave(): void {
    events.push(`${this.name} leaves`);
  }

  wave(): void {
    events.push(`${this.name} waves`);
  }
}

export class Courier {
  @Async() async deliver(): Promise<void> {
    events.push('delivered');
  }
}
