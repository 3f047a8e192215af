import { realpathSync, statSync } from 'node:fs';
import { CommandError, EXIT } from '../terminal/exit.js';

export interface AppOptions {
  readonly entry: string;
  readonly json?: boolean;
  readonly mermaid?: boolean;
}

/** The real path of the file that starts the application. */
export function findEntry({ entry }: AppOptions): string {
  if (statSync(entry, { throwIfNoEntry: false })?.isFile()) return realpathSync(entry);
  throw new CommandError(
    EXIT.usage,
    `There is no file ${entry}.\n\nRun this in the application's folder, or name the file that calls Vernal.run with --entry.`,
  );
}
