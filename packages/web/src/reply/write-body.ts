import { Readable } from 'node:stream';
import type { ReadableStream } from 'node:stream/web';
import { VernalError } from '@vernal/core';
import { essenceOf, isJsonType, JSON_TYPE, negotiate } from '../body/media-type.js';
import { ResponseStatusError } from '../errors/response-status-error.js';
import type { Exchange } from '../exchange/exchange.js';
import { FileResource } from './file-resource.js';
import { type JsonMask, jsonText } from './json-text.js';
import { ProblemDetail, ResponseEntity } from './response-entity.js';
import { send, withCharset } from './send.js';
import { findFile, sendFile } from './send-file.js';
import { EVENT_STREAM, sendStream } from './send-stream.js';

const BINARY = 'application/octet-stream';
const ONLY_JSON = [JSON_TYPE];
const JSON_UTF8 = withCharset(JSON_TYPE);

/** Replies with what a handler returned. */
export function writeBody(exchange: Exchange, value: unknown, mask?: JsonMask): void | Promise<void> {
  if (value === undefined || value === null) return send(exchange);
  if (typeof value === 'string') {
    const type = withCharset(chosenType(exchange) ?? 'text/plain');
    if (exchange.res.hasHeader('content-type')) exchange.res.setHeader('Content-Type', type);
    return send(exchange, value, type);
  }
  if (typeof value !== 'object' || Object.getPrototypeOf(value) === Object.prototype || Array.isArray(value)) {
    if (!isAsyncIterable(value)) return writeJson(exchange, value, mask);
  }
  if (value instanceof ResponseEntity) return writeEntity(exchange, value, mask);
  if (value instanceof ProblemDetail) return writeProblem(exchange, value);
  if (value instanceof FileResource) return writeFile(exchange, value);
  if (ArrayBuffer.isView(value)) return send(exchange, value as Uint8Array, chosenType(exchange) ?? BINARY);

  const tag = (value as { [Symbol.toStringTag]?: string })[Symbol.toStringTag];
  if (tag === 'Blob' || tag === 'File') {
    const blob = value as Blob;
    return sendStream(exchange, Readable.fromWeb(blob.stream()), chosenType(exchange) ?? (blob.type || BINARY), mask);
  }
  if (!isAsyncIterable(value)) return writeJson(exchange, value, mask);
  const source = tag === 'ReadableStream' ? Readable.fromWeb(value as ReadableStream, { objectMode: true }) : value;
  return sendStream(
    exchange,
    source,
    chosenType(exchange) ?? (source instanceof Readable ? BINARY : EVENT_STREAM),
    mask,
  );
}

export function writeProblem(exchange: Exchange, problem: ProblemDetail): void | Promise<void> {
  const instance = problem.instance ?? exchange.contextPath + exchange.path.raw;
  exchange.res.statusCode = problem.status;
  return send(exchange, jsonText({ ...problem.toJSON(), instance }), 'application/problem+json; charset=utf-8');
}

function writeJson(exchange: Exchange, value: unknown, mask: JsonMask | undefined): void | Promise<void> {
  const type = chosenType(exchange);
  if (type === undefined && exchange.error === undefined && negotiate(exchange.req, ONLY_JSON) === undefined) {
    throw notAcceptable(ONLY_JSON);
  }
  if (type !== undefined && !isJsonType(essenceOf(type))) {
    if (typeof value !== 'object') return writeBody(exchange, String(value));
    throw new VernalError('REPLY_NOT_SERIALIZABLE', `An object cannot be written as ${type}. Return text or bytes.`);
  }
  return send(exchange, jsonText(value, mask), type === undefined ? JSON_UTF8 : withCharset(type));
}

function writeEntity(
  exchange: Exchange,
  entity: ResponseEntity<unknown>,
  mask: JsonMask | undefined,
): void | Promise<void> {
  const { res } = exchange;
  const body = entity.getBody();
  res.statusCode = entity.status;
  for (const [name, value] of Object.entries(entity.headers)) {
    if (/^(set-cookie|vary)$/i.test(name)) res.appendHeader(name, value);
    else res.setHeader(name, value);
  }
  const validated = res.hasHeader('etag') || res.hasHeader('last-modified');
  if (validated && entity.status === 200 && exchange.request.fresh) res.statusCode = 304;
  return writeBody(exchange, body, mask);
}

async function writeFile(exchange: Exchange, { path, options }: FileResource): Promise<void> {
  const file = await findFile(path, options.root);
  if (file === undefined) throw new ResponseStatusError(404);
  const type = chosenType(exchange);
  if (options.downloadAs !== undefined) exchange.response.attachment(options.downloadAs);
  if (type !== undefined) exchange.res.setHeader('Content-Type', type);
  await sendFile(exchange, file);
}

export function notAcceptable(offered: readonly string[]): ResponseStatusError {
  return new ResponseStatusError(406, `The reply can only be ${offered.join(' or ')}.`);
}

function chosenType({ res, produces }: Exchange): string | undefined {
  return (res.getHeader('content-type') as string | undefined) ?? produces;
}

function isAsyncIterable(value: unknown): value is AsyncIterable<unknown> {
  return (value as Partial<AsyncIterable<unknown>>)[Symbol.asyncIterator] !== undefined;
}
