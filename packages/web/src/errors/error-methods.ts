import type { Class } from '@vernal/core';
import type { Exchange } from '../exchange/exchange.js';
import { type ErrorMethod, keyOf } from '../handler/controller-support.js';
import { causeChain } from './describe-error.js';

/** Lets the nearest `@ExceptionHandler` reply: the first bean's that has one, for the outermost error, by the closest class. */
export function recoverWith(beans: readonly (readonly ErrorMethod[])[]): Exchange['recover'] {
  if (beans.every((methods) => methods.length === 0)) return undefined;
  return async (exchange, error) => {
    const found = findMethod(beans, error);
    if (!found) return false;
    const { invocable, writer } = found.method;
    exchange.resetState();
    exchange.state.caught = found.caught;
    exchange.failing = false;
    writer.begin?.(exchange);
    const result = await invocable.invoke(exchange);
    await writer.write(exchange, result);
    return true;
  };
}

function findMethod(
  beans: readonly (readonly ErrorMethod[])[],
  error: unknown,
): { method: ErrorMethod; caught: unknown } | undefined {
  for (const methods of beans) {
    for (const caught of causeChain(error)) {
      for (const key of [...ancestryOf(caught), undefined]) {
        const method = methods.find(({ classes }) => classes.includes(key));
        if (method) return { method, caught };
      }
    }
  }
  return undefined;
}

function* ancestryOf(value: unknown): Generator<Class | string> {
  if (typeof value !== 'object' || value === null) return;
  for (let prototype: unknown = Object.getPrototypeOf(value); prototype; prototype = Object.getPrototypeOf(prototype)) {
    const { constructor } = prototype as { constructor?: Class };
    if (constructor) yield keyOf(constructor);
  }
}
