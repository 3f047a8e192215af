import { inspect } from 'node:util';
import { ScopeNotActiveError } from '../../errors/bean-errors.js';
import type { TypeDescription } from '../../types/description.js';
import { formatType } from '../../types/format-type.js';
import { classInScope } from '../definitions/traits.js';

type Target = Record<PropertyKey, unknown>;

// What loggers, template strings and serializers ask of any object.
const INCIDENTAL = new Set<PropertyKey>(['toString', 'toJSON', 'valueOf', 'constructor', Symbol.toPrimitive]);

/**
 * Stands in for a bean that is found again on every use. Methods and getters run on the bean itself, so its `#private`
 * fields work. Awaiting or logging the proxy never needs the bean.
 */
export function forwardingProxy(type: TypeDescription, label: string, find: () => unknown): unknown {
  const description = `[${label} ${formatType(type)}]`;
  const shell = (type.kind === 'array' ? [] : type.kind === 'function' ? () => undefined : {}) as Target;
  Object.defineProperty(shell, inspect.custom, { value: () => description, configurable: true });
  const methods = new Map<PropertyKey, (...args: unknown[]) => unknown>();
  const bean = find as () => Target;
  const beanIfActive = (): Target | undefined => {
    try {
      return bean();
    } catch (error) {
      if (error instanceof ScopeNotActiveError) return undefined;
      throw error;
    }
  };

  // A method that is kept and called later must reach the bean that is current then.
  const forwarder = (key: PropertyKey): ((...args: unknown[]) => unknown) => {
    let method = methods.get(key);
    if (!method) {
      method = (...args) => {
        const current = bean();
        return Reflect.apply(current[key] as () => unknown, current, args) as unknown;
      };
      methods.set(key, method);
    }
    return method;
  };

  return new Proxy(shell, {
    get(_, key) {
      if (key === 'then') return undefined;
      if (key === inspect.custom) return shell[key];
      const current = typeof key === 'symbol' || INCIDENTAL.has(key) ? beanIfActive() : bean();
      if (!current) {
        if (key === Symbol.iterator || key === Symbol.asyncIterator) return forwarder(key);
        return key === 'constructor' ? Object : INCIDENTAL.has(key) ? () => description : undefined;
      }
      const value = current[key];
      return typeof value === 'function' && key !== 'constructor' ? forwarder(key) : value;
    },
    set: (_, key, value) => Reflect.set(bean(), key, value),
    has: (_, key) => key in (beanIfActive() ?? shell),
    deleteProperty: (_, key) => Reflect.deleteProperty(bean(), key),
    defineProperty: (_, key, descriptor) => Reflect.defineProperty(bean(), key, descriptor),
    apply: (_, self, args) => Reflect.apply(bean() as unknown as () => unknown, self, args) as unknown,
    ownKeys: () => Reflect.ownKeys(beanIfActive() ?? shell),
    getOwnPropertyDescriptor(_, key) {
      const descriptor = Reflect.getOwnPropertyDescriptor(beanIfActive() ?? shell, key);
      // A proxy may not hide that an array's `length` is fixed in place.
      if (key === 'length' && Array.isArray(shell)) return descriptor;
      return descriptor && { ...descriptor, configurable: true };
    },
    getPrototypeOf: () =>
      (classInScope(type)?.prototype ?? Object.getPrototypeOf(beanIfActive() ?? shell)) as object | null,
  });
}
