import { BeanCreationError, Duration, type Environment, Lifecycle } from '@vernal/core';
import { type BeanContainer, type BeanRecord, dependenciesOf, messageOf, report, UNBUILT } from '@vernal/core/internal';

interface Member {
  readonly record: BeanRecord;
  readonly bean: Lifecycle;
  readonly phase: number;
}

const TIMEOUT_KEY = 'vernal.lifecycle.timeout-per-shutdown-phase';
const DEFAULT_TIMEOUT = 30_000;
const MAX_TIMEOUT = 2 ** 31 - 1;

/** Starts the `Lifecycle` beans by phase, each after those that it depends on, and stops them the other way round. */
export class LifecycleProcessor {
  readonly #container: BeanContainer;
  readonly #environment: Environment;
  readonly #started = new Set<Lifecycle>();
  #timeout = DEFAULT_TIMEOUT;

  constructor(container: BeanContainer, environment: Environment) {
    this.#container = container;
    this.#environment = environment;
  }

  async start(automaticOnly: boolean): Promise<void> {
    const timeout = this.#environment.getProperty(TIMEOUT_KEY, Duration);
    this.#timeout = Math.min(timeout?.toMillis() ?? DEFAULT_TIMEOUT, MAX_TIMEOUT);
    for (const record of this.#records()) if (record.instance === UNBUILT) await this.#container.create(record);
    for (const { record, bean } of this.#inStartOrder()) {
      if (this.#isRunning(bean) || (automaticOnly && bean.isAutoStartup?.() === false)) continue;
      try {
        await bean.start();
      } catch (cause) {
        const problem = `The bean '${record.name}' could not be started: ${messageOf(cause)}`;
        throw new BeanCreationError(record.name, report(problem, []), { cause });
      }
      this.#started.add(bean);
    }
  }

  /** Never fails: a bean that throws or overruns its phase's time is logged and left behind. */
  async stop(): Promise<void> {
    const deadlines = new Map<number, number>();
    for (const member of this.#inStartOrder().reverse()) {
      if (!deadlines.has(member.phase)) deadlines.set(member.phase, performance.now() + this.#timeout);
      await this.#stop(member, deadlines.get(member.phase)! - performance.now());
    }
  }

  async #stop({ record, bean }: Member, patience: number): Promise<void> {
    const { logger } = this.#container;
    let timer: NodeJS.Timeout | undefined;
    try {
      if (!this.#isRunning(bean)) return;
      this.#started.delete(bean);
      const overrun = new Promise<'overrun'>(
        (resolve) => (timer = setTimeout(resolve, Math.max(patience, 0), 'overrun')),
      );
      if ((await Promise.race([bean.stop(), overrun])) === 'overrun')
        logger.warn(`The bean '${record.name}' did not stop within ${this.#timeout} ms (${TIMEOUT_KEY}).`);
    } catch (error) {
      logger.error(`Stopping the bean '${record.name}' failed: ${messageOf(error)}`, { error });
    } finally {
      clearTimeout(timer);
    }
  }

  #isRunning(bean: Lifecycle): boolean {
    return bean.isRunning?.() ?? this.#started.has(bean);
  }

  #records(): BeanRecord[] {
    return this.#container.localBeans(Lifecycle, true).filter(({ traits }) => traits.scope === 'singleton');
  }

  #inStartOrder(): Member[] {
    const members = new Map<BeanRecord, Member>();
    for (const record of this.#records()) {
      const bean = record.instance as Lifecycle | typeof UNBUILT | null;
      if (bean !== UNBUILT && bean !== null) members.set(record, { record, bean, phase: bean.getPhase?.() ?? 0 });
    }
    const ordered: Member[] = [];
    const stack: { readonly member: Member; readonly dependencies: Iterator<BeanRecord> }[] = [];
    const enter = (member: Member | undefined): void => {
      if (member && members.delete(member.record))
        stack.push({ member, dependencies: dependenciesOf(member.record).values() });
    };
    for (const root of [...members.values()].sort((a, b) => a.phase - b.phase)) {
      enter(root);
      while (stack.length > 0) {
        const next = stack.at(-1)!.dependencies.next();
        if (next.done) ordered.push(stack.pop()!.member);
        else enter(members.get(next.value));
      }
    }
    return ordered;
  }
}
