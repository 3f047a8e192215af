import { VernalError } from '@vernal/core';
import { andThen, decapitalize, nonNullType } from '@vernal/core/internal';
import { BindingResult, type DataBinder } from '@vernal/validation';
import {
  bindSchema,
  isStandardSchema,
  MalformedJsonError,
  parseJson,
  prepareBinder,
} from '@vernal/validation/internal';
import type { Request } from 'express';
import { charsetOf, essenceOf, isJsonType, JSON_TYPE, MULTIPART } from '../body/media-type.js';
import { decodeText, hasBody, tooLarge } from '../body/read-body.js';
import { HttpMessageNotReadableError, ResponseStatusError } from '../errors/response-status-error.js';
import type { Exchange } from '../exchange/exchange.js';
import type { HandlerParameter } from '../mapping/handler-method.js';
import { type Argument, type ArgumentContext, binderOptions, targetOf } from './argument-context.js';
import { isFileType } from './known-types.js';

/** JSON, checked against the declared type or a schema; or, for `string` and `Buffer`, the body as it is. */
export async function prepareBodyArgument(described: HandlerParameter, context: ArgumentContext): Promise<Argument> {
  const { required, schema, parameter } = described;
  const type = nonNullType(parameter.type);
  const isBytes = !schema && type.kind === 'object-type' && /^global#(Buffer|Uint8Array)$/.test(type.id ?? '');
  const isText = !schema && type.kind === 'string';
  const bind = isBytes ? (_: Exchange, bytes: unknown) => bytes : await prepareValueBinding(described, context);
  const absent = (exchange: Exchange): unknown => {
    if (required) throw new HttpMessageNotReadableError('The request needs a body.');
    return bind(exchange, undefined);
  };

  return (exchange) => {
    const { req } = exchange;
    if (!hasBody(req)) return absent(exchange);
    const contentType = req.headers['content-type'];
    const isJson = isJsonType(essenceOf(contentType));
    if (!isJson && !isText && !isBytes) throw unsupportedType([JSON_TYPE]);
    if (exchange.bodyTaken) return bind(exchange, takenBody(req as Request, isBytes));
    return exchange.readBody().then((bytes) => {
      if (bytes.length === 0) return absent(exchange);
      if (isBytes) return bytes;
      const text = decodeText(bytes, charsetOf(contentType));
      const verbatim = isText && !(isJson && text.startsWith('"'));
      return bind(exchange, verbatim ? text : readJson(text, context.limits.maxJsonDepth));
    });
  };
}

/** Files, a text field, or a part that holds JSON. */
export async function preparePartArgument(described: HandlerParameter, context: ArgumentContext): Promise<Argument> {
  const { name, required, parameter } = described;
  const { limits, tolerant } = context;
  const type = nonNullType(parameter.type);
  const bind = isFileType(type) ? undefined : await prepareValueBinding(described, context);

  return async (exchange) => {
    if (required && essenceOf(exchange.req.headers['content-type']) !== MULTIPART) throw unsupportedType([MULTIPART]);
    const form = await exchange.readForm();
    const files = form.files.filter((file) => file.name === name);
    const [file] = files;
    if (!bind) {
      const result = new BindingResult(type.kind === 'array' && (file || !parameter.optional) ? files : file, name);
      if (!file && required) result.reject('required', 'is required');
      if (files.length > 1 && type.kind !== 'array') result.reject('typeMismatch', 'must be one file');
      return targetOf(result, exchange, tolerant);
    }
    if (file && file.size > limits.maxBodySize) throw tooLarge(`The part ${name}`, limits.maxBodySize);
    const text = file ? decodeText(await file.getBytes(), undefined) : (form.fields.get(name) ?? undefined);
    return bind(exchange, text === undefined || type.kind === 'string' ? text : readJson(text, limits.maxJsonDepth));
  };
}

export function unsupportedType(supported: readonly string[]): ResponseStatusError {
  const headers = supported.length > 0 ? { Accept: supported.join(', ') } : undefined;
  const detail = headers ? `The body must be ${supported.join(' or ')}.` : 'The type of the body is not supported.';
  return new ResponseStatusError(415, detail, { headers });
}

async function prepareValueBinding(
  { name, schema, parameter }: HandlerParameter,
  context: ArgumentContext,
): Promise<(exchange: Exchange, value: unknown) => unknown> {
  const { tolerant, initBinder, place } = context;
  const options = binderOptions(context, name, parameter.annotations);
  const type = nonNullType(parameter.type);
  const typeName = type.kind === 'object-type' ? decapitalize(type.name) : undefined;
  let bind: (value: unknown, rules?: DataBinder) => BindingResult | Promise<BindingResult>;
  if (schema === undefined) {
    const binder = await prepareBinder(parameter.type, { ...options, optional: parameter.optional });
    if (!initBinder) return (exchange, value) => targetOf(binder.bindJson(value), exchange, tolerant);
    bind = (value, rules) => binder.bindJson(value, { rules });
  } else if (isStandardSchema(schema)) {
    bind = (value) =>
      value === undefined && parameter.optional
        ? new BindingResult(value, name)
        : bindSchema(schema, value, name, options.limits);
  } else {
    throw new VernalError('HANDLER_INVALID', `${place} is given something that is not a Standard Schema.`);
  }
  return (exchange, value) =>
    andThen(initBinder?.(exchange, name, typeName), (rules) =>
      andThen(bind(value, rules), (result) =>
        andThen(rules?.validate(result), () => targetOf(result, exchange, tolerant)),
      ),
    );
}

function readJson(text: string, maxDepth?: number): unknown {
  try {
    return parseJson(text, maxDepth);
  } catch (error) {
    throw error instanceof MalformedJsonError ? new HttpMessageNotReadableError(error.message) : error;
  }
}

function takenBody({ body }: Request, asBytes: boolean): unknown {
  if (body !== undefined && asBytes === Buffer.isBuffer(body)) return body;
  if (Buffer.isBuffer(body)) return readJson(decodeText(body, undefined));
  throw new VernalError('BODY_ALREADY_READ', 'Middleware has read the body, and left nothing usable in req.body.');
}
