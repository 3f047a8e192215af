import { Around, Aspect, EnableAspects, type ProceedingJoinPoint } from '@vernal/aop';
import { AnnotationConfigApplicationContext, Service } from '@vernal/context';

@Service()
class Prices {
  rate = 19;

  gross(net: number): number {
    return net + Math.floor((net * this.rate) / 100);
  }

  async quote(net: number): Promise<number> {
    return net + Math.floor((net * this.rate) / 100);
  }

  tax(net: number): number {
    return Math.floor((net * this.rate) / 100);
  }
}

@Aspect()
@EnableAspects()
class Counter {
  calls = 0;

  @Around('execution(* Prices.gross(..)) || execution(* Prices.quote(..))')
  count(call: ProceedingJoinPoint): unknown {
    this.calls++;
    return call.proceed();
  }
}

/** What one would write without aspects: an object that counts, and passes the call on. */
class CountingPrices {
  calls = 0;

  constructor(private readonly prices: Prices) {}

  gross(net: number): number {
    this.calls++;
    return this.prices.gross(net);
  }

  quote(net: number): Promise<number> {
    this.calls++;
    return this.prices.quote(net);
  }
}

async function subjectOf(form: string): Promise<Prices> {
  // Every form runs beside a context. On Node 20 its AsyncLocalStorage adds to each promise, advised or not.
  const context = new AnnotationConfigApplicationContext(Prices, Counter);
  await context.refresh();
  if (form === 'plain') return new Prices();
  if (form === 'wrapper') return new CountingPrices(new Prices()) as unknown as Prices;
  const prices = context.getBean(Prices);
  prices.gross(0);
  if (context.getBean(Counter).calls !== 1) throw new Error('The advice did not run.');
  return prices;
}

export default async function setUp({ form, method }: { form: string; method: 'gross' | 'quote' | 'tax' }) {
  const prices = await subjectOf(form);
  const runs = {
    gross: (index: number) => prices.gross(100 + (index & 1023)),
    quote: (index: number) => prices.quote(100 + (index & 1023)),
    tax: (index: number) => prices.tax(100 + (index & 1023)),
  };
  return { run: runs[method] };
}
