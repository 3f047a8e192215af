import {
  type BeanFactory,
  type BeanFactoryAware,
  type ConfigurableBeanFactory,
  type InitializingBean,
  type Ordered,
  VernalError,
} from '@vernal/core';
import type { Exchange } from '../exchange/exchange.js';
import type { WebExchange } from '../exchange/web-exchange.js';
import { PathPattern } from '../path/path-pattern.js';
import { PatternTrie } from '../path/pattern-trie.js';
import type { HandlerMapping, HttpRequestHandler } from './handler-mapping.js';

type Entries = Iterable<readonly [pattern: string, handler: string | HttpRequestHandler]>;
type Lookup = (exchange: WebExchange) => HttpRequestHandler | Promise<HttpRequestHandler> | undefined;

const LAST = 2 ** 31 - 1;

/** Maps path patterns to handlers, or to the names of handler beans. */
export class SimpleUrlHandlerMapping implements HandlerMapping, BeanFactoryAware, InitializingBean, Ordered {
  /** Bean names by pattern, as XML's `<props>` gives them. */
  mappings: Record<string, string> = {};
  urlMap: Map<string, string | HttpRequestHandler> = new Map();
  order: number = LAST;
  #factory: ConfigurableBeanFactory | undefined;
  #lookup: Lookup | undefined;

  constructor(urlMap?: Readonly<Record<string, string | HttpRequestHandler>>) {
    this.urlMap = new Map(Object.entries(urlMap ?? {}));
  }

  setBeanFactory(factory: BeanFactory): void {
    this.#factory = factory as ConfigurableBeanFactory;
  }

  afterPropertiesSet(): void {
    this.#lookup = prepareLookup([...Object.entries(this.mappings), ...this.urlMap], this.#factory!);
  }

  getOrder(): number {
    return this.order;
  }

  getHandler(exchange: WebExchange): HttpRequestHandler | Promise<HttpRequestHandler> | undefined {
    return this.#lookup?.(exchange);
  }
}

/** Maps each bean whose name or alias starts with a slash to that path. One is used even if none is defined. */
export class BeanNameUrlHandlerMapping implements HandlerMapping, BeanFactoryAware, Ordered {
  order: number = LAST;
  #lookup: Lookup | undefined;

  setBeanFactory(beans: BeanFactory): void {
    const factory = beans as ConfigurableBeanFactory;
    this.#lookup = prepareLookup(pathNamedBeans(factory), factory);
  }

  getOrder(): number {
    return this.order;
  }

  getHandler(exchange: WebExchange): HttpRequestHandler | Promise<HttpRequestHandler> | undefined {
    return this.#lookup?.(exchange);
  }
}

export function pathNamedBeans(factory: ConfigurableBeanFactory): [string, string][] {
  return factory
    .getBeanDefinitionNames()
    .flatMap((name) => [name, ...factory.getAliases(name)].filter((alias) => alias.startsWith('/')))
    .map((path) => [path, path]);
}

function prepareLookup(given: Entries, factory: ConfigurableBeanFactory): Lookup {
  const entries = [...given].map(([pattern, target]) => {
    const handler = typeof target === 'string' ? target.trim() : target;
    const problem = problemWith(handler, factory);
    if (problem) throw new VernalError('HANDLER_INVALID', `${pattern} is mapped to ${problem}.`);
    return { pattern: new PathPattern(pattern), handler };
  });
  const trie = new PatternTrie(entries, (a, b) => PathPattern.compare(a.pattern, b.pattern));
  return (exchange) => {
    for (const { pattern, handler } of trie.candidates(exchange.path)) {
      const pathValues = pattern.capture(exchange.path);
      if (!pathValues) continue;
      Object.assign(exchange as Exchange, { pattern, pathValues });
      return typeof handler === 'string' ? factory.getBeanAsync<HttpRequestHandler>(handler) : handler;
    }
    return undefined;
  };
}

function problemWith(handler: string | HttpRequestHandler, factory: ConfigurableBeanFactory): string | undefined {
  const lacks = (candidate: unknown): boolean => typeof (candidate as HttpRequestHandler).handleRequest !== 'function';
  if (typeof handler !== 'string') return lacks(handler) ? 'an object that has no handleRequest method' : undefined;
  if (!factory.containsBean(handler)) return `the bean '${handler}', which does not exist`;
  const model = factory.containsBeanDefinition(handler) ? factory.describeBean(handler).model : undefined;
  return model && lacks(model.class.prototype) ? `the bean '${handler}', which has no handleRequest method` : undefined;
}
