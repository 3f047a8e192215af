import type { Logger } from '@vernal/core';

/** The beans of one application or one WebSocket, and how to destroy them. */
export class BeanStore {
  readonly #beans = new Map<string, unknown>();
  readonly #callbacks: { name: string; destroy: () => void | Promise<void> }[] = [];

  get(name: string, create: () => unknown): unknown {
    if (!this.#beans.has(name)) this.#beans.set(name, create());
    return this.#beans.get(name);
  }

  registerDestructionCallback(name: string, destroy: () => void | Promise<void>): void {
    this.#callbacks.push({ name, destroy });
  }

  /** Destroys them in reverse order of creation, every one even if another fails. */
  async destroy(logger: Logger): Promise<void> {
    for (let entry = this.#callbacks.pop(); entry; entry = this.#callbacks.pop()) {
      try {
        await entry.destroy();
      } catch (error) {
        logger.error('A bean could not be destroyed', { bean: entry.name, error });
      }
    }
    this.#beans.clear();
  }
}
