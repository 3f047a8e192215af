import { setImmediate as nextTurn } from 'node:timers/promises';
import { afterEach, beforeEach, describe, expect, it } from '@jest/globals';
import {
  AnnotationConfigApplicationContext,
  Bean,
  Component,
  Configuration,
  PreDestroy,
  runInThread,
  Scope,
} from '../index.js';

let destroyed: unknown[];
let attempts: number;

@Component()
@Scope('thread')
class Notepad {
  #owner: unknown;

  sign(owner: unknown): void {
    this.#owner = owner;
  }

  get owner(): unknown {
    return this.#owner;
  }

  @PreDestroy() async shred(): Promise<void> {
    await nextTurn();
    destroyed.push(this.#owner);
  }
}

@Component()
class Desk {
  constructor(readonly notepad: Notepad) {}
}

@Configuration()
class Lines {
  @Bean() @Scope('thread') async line(): Promise<{ attempt: number }> {
    const attempt = ++attempts;
    await nextTurn();
    if (attempt === 1) throw new Error('busy');
    return { attempt };
  }
}

describe('the thread scope', () => {
  let context: AnnotationConfigApplicationContext;
  let notepad: Notepad;

  beforeEach(async () => {
    [destroyed, attempts] = [[], 0];
    context = new AnnotationConfigApplicationContext();
    context.register(Notepad, Desk, Lines);
    await context.refresh();
    ({ notepad } = context.getBean(Desk));
  });
  afterEach(() => context.close());

  it('keeps a thousand interleaved tasks apart, and destroys each bean once', async () => {
    const ids = Array.from({ length: 1000 }, (_, id) => id);
    const task = async (id: number): Promise<unknown> => {
      notepad.sign(id);
      for (let pause = 0; pause <= (id * 7) % 5; pause++) await (pause % 2 ? Promise.resolve() : nextTurn());
      const owners = [notepad.owner, context.getBean(Notepad).owner];
      if (id % 10 === 0) throw owners;
      return owners;
    };
    const seen = await Promise.all(ids.map((id) => runInThread(() => task(id)).catch((owners: unknown) => owners)));
    expect(seen).toEqual(ids.map((id) => [id, id]));
    await context.close();
    expect((destroyed as number[]).sort((a, b) => a - b)).toEqual(ids);
  });

  it('gives a nested thread beans of its own', async () => {
    await runInThread(async () => {
      notepad.sign('outer');
      await runInThread(async () => notepad.sign('inner'));
      expect([notepad.owner, destroyed]).toEqual(['outer', ['inner']]);
    });
  });

  it('makes an asynchronous bean once for a thread, and again after a failure', async () => {
    await runInThread(async () => {
      await expect(context.getBeanAsync('line')).rejects.toThrow(/busy/);
      const [first, second] = await Promise.all([context.getBeanAsync('line'), context.getBeanAsync('line')]);
      expect(first).toBe(second);
      expect(context.getBean('line')).toEqual({ attempt: 2 });
    });
  });

  it('names the scope, the bean and the remedy outside a thread', () => {
    expect(() => notepad.owner).toThrow(/'notepad' has the scope 'thread'[^]*runInThread/);
  });

  it('refuses work that outlives its thread', async () => {
    const { late } = runInThread(() => ({ late: nextTurn().then(() => notepad.owner) }));
    await expect(late).rejects.toThrow(/has ended/);
  });
});
