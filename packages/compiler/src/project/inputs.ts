import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { posix } from 'node:path';

/** The state of some files: from each path to a text that changes whenever the file does. */
export type Stamps = Record<string, string>;

export function stampOf(file: string): string {
  const stats = statSync(file, { throwIfNoEntry: false });
  return stats ? `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : 'absent';
}

export function stampsOf(files: Iterable<string>): Stamps {
  return Object.fromEntries([...files].map((file) => [file, stampOf(file)]));
}

export function hashOf(...parts: readonly string[]): string {
  return createHash('sha256').update(parts.join('\0')).digest('hex').slice(0, 32);
}

/** The TypeScript files of a project's folder, tests and fixtures included, without those of projects inside it. */
export function sourcesUnder(directory: string): string[] {
  return readdirSync(directory, { withFileTypes: true }).flatMap((entry) => {
    const path = posix.join(directory, entry.name);
    if (!entry.isDirectory()) return /\.[cm]?tsx?$/.test(entry.name) ? [path] : [];
    if (entry.name === 'node_modules' || entry.name.startsWith('.') || existsSync(`${path}/tsconfig.json`)) return [];
    return sourcesUnder(path);
  });
}

/** A cache entry, or undefined if it is absent or damaged. */
export function readCached<T>(file: string): T | undefined {
  try {
    return JSON.parse(readFileSync(file, 'utf8')) as T;
  } catch {
    return undefined;
  }
}

/** Other processes read the cache at the same time, so an entry appears whole. A folder that cannot be written only costs time. */
export function writeCached(file: string, value: unknown): void {
  const temporary = `${file}.${randomUUID()}`;
  try {
    mkdirSync(posix.dirname(file), { recursive: true });
    writeFileSync(temporary, JSON.stringify(value));
    renameSync(temporary, file);
  } catch (error) {
    if (!['EACCES', 'EROFS', 'EPERM', 'ENOSPC'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
  }
}
