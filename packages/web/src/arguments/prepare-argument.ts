import { VernalError } from '@vernal/core';
import { formatType } from '@vernal/core/internal';
import { isTextType } from '@vernal/validation/internal';
import { ResponseStatusError } from '../errors/response-status-error.js';
import type { Exchange } from '../exchange/exchange.js';
import type { HandlerParameter } from '../mapping/handler-method.js';
import type { Argument, ArgumentContext } from './argument-context.js';
import { prepareBodyArgument, preparePartArgument } from './body-arguments.js';
import { type ContextType, contextTypeOf } from './known-types.js';
import { prepareModelArgument } from './model-argument.js';
import { prepareTextArgument } from './text-arguments.js';

const BY_TYPE: Record<ContextType, Argument> = {
  WebExchange: (exchange) => exchange,
  Request: (exchange) => exchange.request,
  Response: (exchange) => exchange.response,
  AbortSignal: (exchange) => exchange.signal,
  HttpSession: (exchange) => exchange.getSession(),
  Locale: (exchange) => new Intl.Locale(exchange.locale),
  Model: (exchange) => exchange.state.model,
  RedirectAttributes: (exchange) => exchange.state.redirection,
  SessionStatus: (exchange) => exchange.state,
  BindingResult: (exchange) => exchange.state.lastResult,
  DataBinder: (exchange) => exchange.state.binder,
};

/** Chooses how a parameter gets its value, or throws why it cannot get one. */
export async function prepareArgument(described: HandlerParameter, context: ArgumentContext): Promise<Argument> {
  const { source, name, required, parameter, implicit } = described;
  const { resolvers, place, conversions } = context;
  if (implicit) {
    // The plan only looks for faults, and cannot tell whether a resolver will take this parameter.
    if (!resolvers) return () => undefined;
    const resolver = resolvers.find((candidate) => candidate.supportsParameter(parameter));
    if (resolver) return (exchange) => resolver.resolveArgument(parameter, exchange);
  }
  const present = (read: (exchange: Exchange) => unknown): Argument => {
    return (exchange) => {
      const value = read(exchange) ?? described.defaultValue;
      if (value !== undefined || !required) return value;
      throw new ResponseStatusError(
        400,
        `The ${source === 'session' ? source : 'request'} has no attribute '${name}'.`,
      );
    };
  };

  switch (source) {
    case 'context':
      return BY_TYPE[contextTypeOf(parameter.type)!];
    case 'body':
      return prepareBodyArgument(described, context);
    case 'part':
      return preparePartArgument(described, context);
    case 'model':
      if (!implicit || !isTextType(parameter.type, conversions)) return prepareModelArgument(described, context);
      return prepareTextArgument({ ...described, source: 'query' }, context);
    case 'session':
      return present((exchange) => exchange.getSession(false)?.getAttribute(name));
    case 'attribute':
      return present((exchange) => exchange.attributes.get(name));
    case 'custom':
      throw new VernalError(
        'HANDLER_INVALID',
        `${place} has the type ${formatType(parameter.type)}, which nothing supplies.\n\n` +
          'Say where it comes from, as with @RequestBody() or @RequestParam(), or add a HandlerMethodArgumentResolver bean.',
      );
    default:
      return prepareTextArgument(described, context);
  }
}
