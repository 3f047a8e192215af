import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { messageOf } from '@vernal/core/internal';
import { type ScriptStatement, splitScript } from '../sql/split-script.js';
import { parseStatement } from '../sql/statement.js';
import type { Dialect } from '../sql/tokens.js';
import { MigrationError } from './migration-error.js';
import type { MigrationFile } from './migration-files.js';

/** A migration whose file has been read. */
export interface Migration extends MigrationFile {
  readonly text: string;
  readonly checksum: string;
}

/** What to run for a migration, and whether one transaction can hold it. */
export interface MigrationSteps {
  readonly statements: readonly ScriptStatement[];
  readonly transactional: boolean;
}

const NO_TRANSACTION = /^[ \t]*--[ \t]*vernal:no-transaction[ \t]*$/m;

/** The checksum ignores what an editor or Git changes by itself: the encoding, line ends, and space at the ends of lines. */
export function readMigration(file: MigrationFile): Migration {
  const text = decode(file)
    .replace(/^\uFEFF+/gm, '')
    .replace(/\r\n?/g, '\n');
  const settled = text
    .split('\n')
    .map((line) => line.trimEnd())
    .join('\n')
    .trim();
  return { ...file, text, checksum: createHash('sha256').update(settled).digest('hex') };
}

export function stepsOf({ text, name }: Migration, dialect: Dialect): MigrationSteps {
  let line: number | undefined;
  try {
    const statements = splitScript(text, dialect);
    let transactional = !NO_TRANSACTION.test(text);
    const managed = transactional;
    for (const statement of statements) {
      line = statement.line;
      const { controlsTransaction, commitsImplicitly, parameterCount } = parseStatement(statement.sql, dialect);
      if (parameterCount > 0 && dialect !== 'postgres') throw new Error('A migration takes no ? parameters.');
      // Inside a transaction SQLite ignores this pragma, and a table that is then rebuilt loses its children's rows.
      if (
        managed &&
        (controlsTransaction || (dialect === 'sqlite' && /^pragma\s+foreign_keys\s*[=(]/i.test(statement.sql)))
      ) {
        throw new Error(
          'This statement cannot run inside the transaction that each migration has.\n\n' +
            'Remove it, or add the line "-- vernal:no-transaction" to the file.',
        );
      }
      transactional &&= !commitsImplicitly;
    }
    return { statements, transactional };
  } catch (error) {
    throw new MigrationError(
      'MIGRATION_INVALID',
      `${name}${line === undefined ? '' : `:${line}`}: ${messageOf(error)}`,
    );
  }
}

/** It does not guess at a legacy encoding, since a wrong guess would be written into the database for good. */
function decode({ path, name }: MigrationFile): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new MigrationError('MIGRATION_UNREADABLE', `${name} cannot be read: ${messageOf(error)}`);
  }
  const [first, second] = bytes;
  const bigEndian = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  const encoding = bigEndian ? 'utf-16be' : (first === 0xff && second === 0xfe) || second === 0 ? 'utf-16le' : 'utf-8';
  const text = new TextDecoder(encoding).decode(bytes);
  try {
    if (!text.includes('\0')) return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    // The lenient reading shows where.
  }
  const line = text.slice(0, text.search(/[\0\uFFFD]/)).split(/\r\n?|\n/).length;
  throw new MigrationError(
    'MIGRATION_UNREADABLE',
    `${name}:${line}: This is not text in UTF-8 or UTF-16.\n\nSave the file as UTF-8.`,
  );
}
