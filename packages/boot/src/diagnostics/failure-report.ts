import { inspect } from 'node:util';
import { VernalError } from '@vernal/core';
import { messageOf } from '@vernal/core/internal';

const RULE = '*'.repeat(27);

/** The error, its cause, and so on. */
export function causesOf(error: unknown): unknown[] {
  const causes = new Set<unknown>();
  for (let cause = error; cause !== undefined && !causes.has(cause); cause = (cause as Error | null)?.cause)
    causes.add(cause);
  return [...causes];
}

/** Each fault of a start that had several, or else the error itself. */
export function faultsOf(error: unknown): unknown[] {
  const errors = error instanceof VernalError && 'errors' in error ? error.errors : undefined;
  return Array.isArray(errors) && errors.length > 0 ? errors : [error];
}

/** What is printed when a start fails. A stack is shown only where it leads to the application's own code, or on request. */
export function formatFailure(error: unknown, withStacks: boolean): string {
  const faults = faultsOf(error);
  const bodies = faults.map(
    (fault, index) =>
      (faults.length > 1 ? `Fault ${index + 1} of ${faults.length}\n\n` : '') + describe(fault, withStacks),
  );
  return `\n${RULE}\nAPPLICATION FAILED TO START\n${RULE}\n\n${bodies.join('\n\n')}\n\n`;
}

function describe(fault: unknown, withStacks: boolean): string {
  const causes = causesOf(fault);
  const explained = causes.filter((cause) => cause instanceof VernalError);
  const messages: string[] = [];
  for (const { message } of explained) if (!messages.some((shown) => shown.includes(message))) messages.push(message);
  const foreign = causes.find((cause) => !(cause instanceof VernalError));
  const remedy = causes.map(remedyFor).find(Boolean);
  // The framework's own account of a system error says all there is; only a bean's own code needs its stack.
  const accounted = explained.length > 0 && !WRAPPERS.test(explained.at(-1)!.code);
  if (withStacks) messages.push(inspect(fault, { depth: 6 }));
  else if (foreign !== undefined && !accounted) messages.push(stacksOf(foreign));
  if (remedy && !accounted) messages.push(remedy);
  return messages.join('\n\n') || messageOf(fault);
}

const WRAPPERS = /^BEAN_|^LIFECYCLE_|^RUNNER_|^SCAN_|^STARTER_/;

// Stacks alone: an error's other properties may hold a connection string.
function stacksOf(error: unknown): string {
  return causesOf(error)
    .map((cause) => (cause as Error | null)?.stack ?? messageOf(cause))
    .join('\nCaused by: ');
}

function remedyFor(cause: unknown): string | undefined {
  const { code, address, port } = Object(cause) as { code?: unknown; address?: string; port?: number };
  if (code === 'EADDRINUSE')
    return `Port ${port} is already in use. Stop what is listening there, or choose another port.`;
  if (code === 'ECONNREFUSED' && port)
    return `Nothing answers at ${address}:${port}. Start that service, or correct its address.`;
  return undefined;
}
