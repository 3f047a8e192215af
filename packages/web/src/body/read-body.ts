import { isUtf8 } from 'node:buffer';
import type { IncomingMessage } from 'node:http';
import { HttpMessageNotReadableError, ResponseStatusError } from '../errors/response-status-error.js';

const LINGER_MILLIS = 2000;

export function hasBody({ headers }: IncomingMessage): boolean {
  return headers['transfer-encoding'] !== undefined || Number(headers['content-length'] ?? 0) > 0;
}

/** Throws what the headers alone show to be wrong with a body. */
export function checkBodyHeaders(request: IncomingMessage, limit: number): void {
  const { 'content-encoding': encoding, 'content-length': length } = request.headers;
  if (encoding !== undefined && encoding.toLowerCase() !== 'identity') {
    const headers = { 'Accept-Encoding': 'identity' };
    throw new ResponseStatusError(415, 'A compressed request body is not supported.', { headers });
  }
  if (Number(length) > limit) {
    discardBody(request);
    throw tooLarge('The request body', limit);
  }
}

export function readBody(request: IncomingMessage, limit: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    checkBodyHeaders(request, limit);
    if (request.destroyed) throw bodyCutShort();
    const chunks: Buffer[] = [];
    let size = 0;
    const onData = (chunk: Buffer): void => {
      size += chunk.length;
      if (size <= limit) return void chunks.push(chunk);
      chunks.length = 0;
      request.off('data', onData);
      discardBody(request);
      reject(tooLarge('The request body', limit));
    };
    request.on('data', onData);
    request.on('end', () => resolve(chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks)));
    request.on('error', () => reject(bodyCutShort()));
  });
}

/** Closing a socket that has unread data resets it, and the client would lose the reply. So read on, for a short while. */
export function discardBody(request: IncomingMessage): void {
  request.resume();
  if (request.complete) return;
  const { socket } = request;
  setTimeout(() => request.complete || socket.destroy(), LINGER_MILLIS).unref();
}

export function tooLarge(subject: string, limit: number): ResponseStatusError {
  return new ResponseStatusError(413, `${subject} is larger than the limit of ${limit} bytes.`);
}

export function bodyCutShort(): ResponseStatusError {
  return new HttpMessageNotReadableError('The request body was cut short.');
}

/** A byte order mark wins over the declared charset, and is dropped. Bytes that spell no text are a 400. */
export function decodeText(bytes: Buffer, declared: string | undefined): string {
  const marked = markedCharset(bytes);
  const charset = marked ?? declared ?? 'utf-8';
  if (charset === 'utf-8' && isUtf8(bytes)) return bytes.toString('utf8', marked ? 3 : 0);
  let decoder: InstanceType<typeof TextDecoder>;
  try {
    decoder = new TextDecoder(charset, { fatal: true });
  } catch {
    throw new ResponseStatusError(415, `The charset ${charset} is not supported.`);
  }
  try {
    // Node 20 reads windows-1252 as Latin-1 except when it streams.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    throw new HttpMessageNotReadableError(`The request is not valid ${charset} text.`);
  }
}

function markedCharset(bytes: Buffer): string | undefined {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return 'utf-8';
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  return bytes[0] === 0xfe && bytes[1] === 0xff ? 'utf-16be' : undefined;
}
