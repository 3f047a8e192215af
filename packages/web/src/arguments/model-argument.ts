import { decapitalize, nonNullType } from '@vernal/core/internal';
import { prepareBinder } from '@vernal/validation/internal';
import { hasBody } from '../body/read-body.js';
import { MULTIPART, URLENCODED } from '../body/media-type.js';
import { ResponseStatusError } from '../errors/response-status-error.js';
import type { Exchange } from '../exchange/exchange.js';
import type { HandlerParameter } from '../mapping/handler-method.js';
import { ModelAttribute } from './argument-annotations.js';
import { type Argument, type ArgumentContext, binderOptions, targetOf } from './argument-context.js';
import { unsupportedType } from './body-arguments.js';

/** Binds the path variables, the query and the form to an object: the model's, if it has one, or a new one. */
export async function prepareModelArgument(described: HandlerParameter, context: ArgumentContext): Promise<Argument> {
  const { parameter } = described;
  const { conversions, tolerant, initBinder, sessionAttributes } = context;
  const names = attributeNames(described);
  const [name] = names;
  const inSession = names.some((candidate) => sessionAttributes.includes(candidate));
  const existing = (exchange: Exchange): unknown => {
    const found = names.map((candidate) => exchange.state.model.getAttribute(candidate)).find((value) => value != null);
    if (found !== undefined || !inSession || parameter.optional) return found;
    throw new ResponseStatusError(400, 'The form has expired. Please start again.');
  };
  if (parameter.annotations.get(ModelAttribute)?.binding === false) return existing;

  const binder = await prepareBinder(parameter.type, {
    ...binderOptions(context, name, parameter.annotations),
    conversions,
  });
  return async (exchange) => {
    const { req, state } = exchange;
    // Binding nothing from a JSON body would report every field as missing, or lose the data without a word.
    if (!exchange.hasForm && hasBody(req) && !context.hasBodyParameter) throw unsupportedType([URLENCODED, MULTIPART]);
    const target = existing(exchange);
    const { fields, files } = await exchange.readForm();
    const sent = [...exchange.query, ...fields, ...files.map((file) => [file.name, file] as const)];
    const fromPath = Object.entries(exchange.pathVariables).filter(([key]) => !sent.some(([other]) => other === key));
    const rules = await initBinder?.(exchange, name, names[1]);
    const submitted = req.method !== 'GET' && req.method !== 'HEAD';
    const result = binder.bindForm([...fromPath, ...sent], { target, rules, submitted });
    await rules?.validate(result);
    for (const candidate of names) {
      if (candidate !== name && (state.model.getAttribute(candidate) ?? target) !== target) continue;
      state.model.addAttribute(candidate, result.target);
      state.bindingResults.set(candidate, result);
    }
    return targetOf(result, exchange, tolerant);
  };
}

/** Spring names the attribute after the type. The parameter's name works too, as it does for every other annotation. */
function attributeNames({ name, parameter }: HandlerParameter): [string, ...string[]] {
  const type = nonNullType(parameter.type);
  const named = type.kind === 'object-type' && type.id !== undefined && !type.id.startsWith('global#');
  if (!named || parameter.annotations.get(ModelAttribute)?.name !== undefined) return [name];
  const typeName = decapitalize(type.name);
  return typeName === name ? [name] : [typeName, name];
}
