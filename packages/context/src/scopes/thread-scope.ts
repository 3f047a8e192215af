import { type BeanScope, ScopeNotActiveError } from '@vernal/core';
import { currentContext, isPromise, type Thread } from '@vernal/core/internal';

/** Keeps one instance of a bean for each request, `@Async` call, scheduled run and `runInThread` task. */
export class ThreadScope implements BeanScope {
  readonly #beansByThread = new WeakMap<Thread, Map<string, unknown>>();

  get(name: string, create: () => unknown): unknown {
    const beans = this.#beansOf(activeThread(name));
    if (beans.has(name)) return beans.get(name);
    const bean = create();
    beans.set(name, bean);
    // A creation that fails is tried again on the next use, whether it fails at once or later.
    if (isPromise(bean)) bean.catch(() => beans.delete(name));
    return bean;
  }

  registerDestructionCallback(name: string, callback: () => void | Promise<void>): void {
    activeThread(name).onEnd(callback);
  }

  #beansOf(thread: Thread): Map<string, unknown> {
    let beans = this.#beansByThread.get(thread);
    if (!beans) this.#beansByThread.set(thread, (beans = new Map()));
    return beans;
  }
}

function activeThread(beanName: string): Thread {
  const { thread } = currentContext();
  if (thread && !thread.ended) return thread;
  throw new ScopeNotActiveError(
    'thread',
    beanName,
    thread
      ? 'The thread that began this work has ended. Await the work, or give it a thread of its own with runInThread().'
      : 'Use it inside runInThread(), an HTTP request, an @Async method or a @Scheduled method.',
  );
}
