import type { ServerResponse } from 'node:http';

type Method = (...args: unknown[]) => unknown;

export interface ReplyGate {
  /** Called before the head is fixed, and again before the end. What is written waits for the promise. */
  save(): Promise<void> | undefined;
  /** Called when something begins to be held back. */
  onHeld(): void;
  /** Called in place of sending what was held. */
  onFailure(error: unknown): void;
}

/** Makes a reply that is written straight to the response, by middleware or a handler, wait for the session's save. */
export function holdReply(response: ServerResponse, gate: ReplyGate): void {
  const methods = response as unknown as Record<string, Method>;
  let begun = false;
  let held: (() => unknown)[] | undefined;
  let waits = 0;
  let mustDrain = false;

  const release = (): void => {
    if (--waits > 0 || !held) return;
    const calls = held;
    held = undefined;
    for (const call of calls) call();
    if (mustDrain && !response.writableNeedDrain && !response.writableEnded) response.emit('drain');
    mustDrain = false;
  };
  const save = (): void => {
    begun = true;
    const saving = gate.save();
    if (!saving) return;
    held ??= [];
    waits++;
    gate.onHeld();
    saving.then(release).catch((error: unknown) => {
      held = undefined;
      gate.onFailure(error);
    });
  };

  for (const name of ['writeHead', 'flushHeaders', 'write', 'end']) {
    const original = methods[name]!;
    methods[name] = (...args) => {
      if (!begun || name === 'end') save();
      // writeHead sends nothing by itself.
      if (!held || name === 'writeHead') return original.apply(response, args);
      held.push(() => original.apply(response, args));
      mustDrain ||= name === 'write';
      return name === 'write' ? false : response;
    };
  }
}
