import type { MessageSource } from '@vernal/core';
import { reflectInstance } from '@vernal/core/internal';
import { BindError } from '@vernal/validation';
import type { Exchange } from '../exchange/exchange.js';
import { ResponseStatus } from '../mapping/mapping-annotations.js';
import { ResponseStatusError } from './response-status-error.js';

const MAX_CAUSES = 10;

/** The error and what caused it, outermost first. */
export function causeChain(error: unknown): unknown[] {
  const chain = [error];
  for (let cause; chain.length < MAX_CAUSES && (cause = (chain.at(-1) as Error | null | undefined)?.cause);)
    chain.push(cause);
  return chain;
}

/** What the client may be told of an error. Of an unexpected one, that is only its status. */
export function describeError(
  error: unknown,
  exchange: Exchange,
  messages: MessageSource | undefined,
): ResponseStatusError {
  if (error instanceof BindError) {
    const { result } = error;
    const errors = result.getAllErrors().map((fault) => ({
      field: fault.field ?? fault.objectName,
      code: fault.code,
      message: result.getMessage(fault, messages, exchange.locale),
    }));
    const more = errors.length > 1 ? `, and ${errors.length - 1} more` : '';
    return new ResponseStatusError(400, `${errors[0]?.field}: ${errors[0]?.message}${more}`, {
      properties: { errors },
    });
  }
  for (const cause of causeChain(error)) {
    if (cause instanceof ResponseStatusError) return cause;
    if (isUnstorableValue(cause))
      return new ResponseStatusError(400, 'A value is too long, out of range or malformed.');
    const declared = reflectInstance(cause)?.annotations.get(ResponseStatus);
    if (declared) return new ResponseStatusError(declared.status, declared.reason);
  }
  return fromMiddleware(error) ?? new ResponseStatusError(500);
}

/** A declared type admits values that a column does not, such as a NUL in text or an id past 2^31. Any client can send one. */
export function isUnstorableValue(error: unknown): boolean {
  return (error as { code?: unknown } | null | undefined)?.code === 'DATA_VALUE_INVALID';
}

/** Express's middleware marks its errors with `expose`. A `status` alone is not enough: an HTTP client's errors have one. */
function fromMiddleware(error: unknown): ResponseStatusError | undefined {
  const { name, code, status, expose, message, headers } = (error ?? {}) as Record<string, unknown>;
  if (name === 'MulterError') return new ResponseStatusError(code === 'LIMIT_FILE_SIZE' ? 413 : 400, String(message));
  if (typeof expose !== 'boolean' || typeof status !== 'number' || status < 400 || status > 599) return undefined;
  return new ResponseStatusError(status, expose ? String(message) : undefined, {
    headers: headers as Record<string, string>,
  });
}
