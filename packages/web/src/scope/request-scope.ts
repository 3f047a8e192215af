import { type BeanScope, ScopeNotActiveError } from '@vernal/core';
import { ContextSlot } from '@vernal/core/internal';
import type { Exchange } from '../exchange/exchange.js';
import { currentExchange } from '../exchange/web-exchange.js';
import type { BeanStore } from './bean-store.js';

export const webSocketBeansSlot = new ContextSlot<BeanStore>('WebSocket beans');

export function activeExchange(scope: string, beanName: string): Exchange {
  const exchange = currentExchange() as Exchange | undefined;
  if (exchange && !exchange.ended) return exchange;
  throw new ScopeNotActiveError(
    scope,
    beanName,
    exchange
      ? 'Its request has ended. Await the work that uses it, or copy out what that work needs.'
      : 'Use it only while serving a request. @Async and @Scheduled methods have none.',
  );
}

let scopes = 0;

export class RequestScope implements BeanScope {
  /** A root context and its child may each have a bean of one name. */
  readonly #id = scopes++;
  readonly #keys = new Map<string, string>();

  get(name: string, create: () => unknown): unknown {
    const beans = (activeExchange('request', name).beans ??= new Map());
    const key = this.#keys.get(name) ?? this.#keys.set(name, `${this.#id}:${name}`).get(name)!;
    let bean: unknown = beans.get(key);
    if (bean === undefined) beans.set(key, (bean = create()));
    return bean;
  }

  registerDestructionCallback(name: string, callback: () => void | Promise<void>): void {
    activeExchange('request', name).onEnd(callback);
  }
}

export class WebSocketScope implements BeanScope {
  readonly #id = scopes++;

  get(name: string, create: () => unknown): unknown {
    return this.#store(name).get(`${this.#id}:${name}`, create);
  }

  registerDestructionCallback(name: string, callback: () => void | Promise<void>): void {
    this.#store(name).registerDestructionCallback(name, callback);
  }

  #store(name: string): BeanStore {
    const store = webSocketBeansSlot.get();
    if (store) return store;
    throw new ScopeNotActiveError('websocket', name, 'Use it only from the methods of a WebSocketHandler.');
  }
}
