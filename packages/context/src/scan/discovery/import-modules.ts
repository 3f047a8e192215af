import { pathToFileURL } from 'node:url';
import type { Class } from '@vernal/core';
import { deadlock } from './scan-errors.js';

export type Namespace = Readonly<Record<string, unknown>>;

/** A module to import, and the running modules that it would wait for. */
export interface Wanted {
  readonly file: string;
  readonly blockers: readonly string[];
}

// A module that awaits something else, such as a connection, gets this long to finish before it is blamed.
const GRACE_MILLIS = 2000;

/** The decorated classes of a module that is paused at a top-level `await`. The compile step keeps this record. */
export function classesOfAwaiting(file: string): (() => readonly Class[]) | undefined {
  const awaiting = (globalThis as Record<symbol, Map<string, () => readonly Class[]> | undefined>)[
    Symbol.for('vernal.awaiting')
  ];
  return awaiting?.size ? awaiting.get(pathToFileURL(file).href) : undefined;
}

/** Imports modules in order. An import that could only wait for ever is an error. */
export async function importModules(wanted: readonly Wanted[]): Promise<Namespace[]> {
  let current: Wanted | undefined;
  let fail!: () => void;
  let timer: NodeJS.Timeout | undefined;
  const isBlocking = (file: string): boolean => classesOfAwaiting(file) !== undefined;
  const stuck = new Promise<never>((_, reject) => {
    fail = () => reject(deadlock(current!.file, current!.blockers.find(isBlocking)));
  });
  const importAll = async (): Promise<Namespace[]> => {
    const namespaces: Namespace[] = [];
    for (const module of wanted) {
      current = module;
      if (module.blockers.some(isBlocking)) {
        timer = setTimeout(() => module.blockers.some(isBlocking) && fail(), GRACE_MILLIS);
      }
      namespaces.push((await import(pathToFileURL(module.file).href)) as Namespace);
      clearTimeout(timer);
    }
    return namespaces;
  };

  // Without an index nothing tells of the deadlock, until the event loop runs dry. Going first names the true cause.
  process.prependListener('beforeExit', fail);
  try {
    return await Promise.race([importAll(), stuck]);
  } finally {
    process.off('beforeExit', fail);
    clearTimeout(timer);
  }
}
