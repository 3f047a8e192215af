import { VernalError } from '@vernal/core';
import { andThen, nonNullType } from '@vernal/core/internal';
import { BindingResult } from '@vernal/validation';
import { prepareBinder } from '@vernal/validation/internal';
import { libraries } from '../config/libraries.js';
import type { Exchange } from '../exchange/exchange.js';
import type { HandlerParameter } from '../mapping/handler-method.js';
import { type Argument, type ArgumentContext, binderOptions, targetOf } from './argument-context.js';

type Text = string | readonly string[] | undefined;
type Entries = Iterable<readonly [string, unknown]>;

/** A path variable, a parameter, a header or a cookie; or, for a record or a map, all of one kind. */
export async function prepareTextArgument(described: HandlerParameter, context: ArgumentContext): Promise<Argument> {
  const { source, name, required, defaultValue, parameter } = described;
  const { tolerant, conversions, place } = context;
  const options = binderOptions(context, name, parameter.annotations);
  if (takesAll(described)) {
    const binder = await prepareBinder(parameter.type, options);
    return (exchange) =>
      andThen(readAll(exchange, source), (entries) => {
        const firsts = Object.fromEntries([...entries].reverse());
        return targetOf(binder.bindJson(firsts), exchange, tolerant);
      });
  }

  const nullable = nonNullType(parameter.type) !== parameter.type && !parameter.optional;
  const optional = !required && !nullable;
  const type = required ? nonNullType(parameter.type) : parameter.type;
  const binder = await prepareBinder(type, { ...options, optional, conversions, source: 'text' });
  // A converter is a bean, and none may be created during the plan.
  const converted = conversions(type.kind === 'array' ? type.element : nonNullType(type)) !== undefined;
  if (defaultValue !== undefined && !converted && binder.bindText(defaultValue).hasErrors()) {
    throw new VernalError(
      'HANDLER_INVALID',
      `${place} has the default '${defaultValue}', which its type does not allow.`,
    );
  }
  const bind = (exchange: Exchange, text: Text): unknown => {
    const result = binder.bindText(text === undefined || text === '' ? (defaultValue ?? text) : text);
    return targetOf(result.hasErrors() && !tolerant ? withNamedElements(result) : result, exchange, tolerant);
  };

  switch (source) {
    case 'path':
      return (exchange) => bind(exchange, exchange.pathValues[exchange.pattern?.variables.indexOf(name) ?? -1]);
    case 'header': {
      const header = name.toLowerCase();
      return (exchange) => bind(exchange, exchange.req.headers[header]);
    }
    case 'cookie':
      return (exchange) => bind(exchange, exchange.getCookie(name));
    default:
      return (exchange) =>
        exchange.hasForm
          ? exchange
              .readForm()
              .then(({ fields }) => bind(exchange, one([...exchange.query.getAll(name), ...fields.getAll(name)])))
          : bind(exchange, one(exchange.query.getAll(name)));
  }
}

export function takesAll({ parameter }: HandlerParameter): boolean {
  const type = nonNullType(parameter.type);
  return type.kind === 'object-type' && (type.index !== undefined || /^global#(Readonly)?Map$/.test(type.id ?? ''));
}

/** A bare `[1]` would not tell the client which parameter is wrong, so it becomes `ids[1]`. */
function withNamedElements(result: BindingResult): BindingResult {
  const named = new BindingResult(result.target, result.objectName, result.errorCount);
  for (const error of result.getAllErrors()) {
    const field = error.field?.startsWith('[') ? result.objectName + error.field : error.field;
    const args = error.arguments.map((value, at) => (at === 0 && value === error.field ? field : value));
    named.addError({ ...error, field, arguments: args });
  }
  return named;
}

function one(values: readonly string[]): Text {
  return values.length > 1 ? values : values[0];
}

function readAll(exchange: Exchange, source: HandlerParameter['source']): Entries | Promise<Entries> {
  const { headers } = exchange.req;
  if (source === 'path') return Object.entries(exchange.pathVariables);
  if (source === 'header') return Object.entries(headers).map(([name, value]) => [name, String(value)] as const);
  if (source === 'cookie') return Object.entries(libraries.cookie().parse(headers.cookie ?? ''));
  return exchange.hasForm ? exchange.readForm().then(({ fields }) => [...exchange.query, ...fields]) : exchange.query;
}
