import type { Connection } from '../datasource/data-source.js';
import { CannotGetJdbcConnectionError } from '../errors/data-access-errors.js';

/** A connection as its pool sees it. */
export interface DriverConnection extends Omit<Connection, 'release'> {
  /** False once it is lost, or in a state that the next borrower must not inherit. */
  readonly reusable: boolean;
  /** An idle connection must not keep the process alive. */
  setIdle(idle: boolean): void;
  /** It never rejects. */
  close(): Promise<void>;
}

const drivers = new Map<string, Promise<unknown>>();

/** Imports an optional peer dependency, once: Jest's loader fails when two imports of one module overlap. */
export async function loadDriver<T>(name: string, purpose: string, load: () => Promise<T>): Promise<T> {
  try {
    if (!drivers.has(name)) drivers.set(name, load());
    return (await drivers.get(name)) as T;
  } catch (cause) {
    const missing = /MODULE_NOT_FOUND/.test(String((cause as { code?: unknown }).code));
    throw new CannotGetJdbcConnectionError(
      `${purpose} needs the package ${name}, which ${missing ? 'is not installed' : 'failed to load'}.\n\nRun: npm install ${name}`,
      { code: 'DATABASE_DRIVER_MISSING', cause },
    );
  }
}

/** `READ_COMMITTED` as SQL spells it. */
export function isolationSql(isolation: string): string {
  return `isolation level ${isolation.replace('_', ' ').toLowerCase()}`;
}
