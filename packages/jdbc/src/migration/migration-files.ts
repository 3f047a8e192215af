import { existsSync, readdirSync, statSync } from 'node:fs';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Dialect } from '../sql/tokens.js';
import { MigrationError } from './migration-error.js';

/** One `V1__name.sql`. */
export interface MigrationFile {
  /** With dots, and no leading or trailing zeros, so that one version has one spelling. */
  readonly version: string;
  readonly description: string;
  /** Undefined if it is for every database. */
  readonly dialect: Dialect | undefined;
  readonly path: string;
  /** Its path within its folder of migrations. */
  readonly script: string;
  /** What messages call it. */
  readonly name: string;
}

const DIALECTS = new Map<string | undefined, Dialect>([
  ['sqlite', 'sqlite'],
  ['postgres', 'postgres'],
  ['postgresql', 'postgres'],
  ['mysql', 'mysql'],
  ['mariadb', 'mysql'],
]);

const FILE_NAME = /^[Vv](\d+(?:[._]\d+)*)__([^.]+(?:\.\d[^.]*)*)(?:\.([^.]+))?\.sql$/i;

/** Every migration in the folders and below, for any database. A `.sql` file that would never run is an error. */
export function findMigrations(locations: readonly (string | URL)[]): MigrationFile[] {
  const files = locations.flatMap((location) => {
    const folder = String(location).startsWith('file://') ? fileURLToPath(location) : resolve(String(location));
    if (!existsSync(folder) || !statSync(folder).isDirectory()) {
      throw new MigrationError('MIGRATION_FOLDER_MISSING', `There is no folder of migrations at ${folder}.`);
    }
    return readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .sort()
      .flatMap((entry) => describe(folder, entry) ?? []);
  });
  const seen = new Map<string, MigrationFile>();
  for (const file of files) {
    const key = `${file.version} ${file.dialect}`;
    const twin = seen.get(key);
    if (twin) {
      throw new MigrationError(
        'MIGRATION_DUPLICATE',
        `Two migrations have the version ${file.version}: ${twin.name} and ${file.name}.\n\nGive one of them the next free version.`,
      );
    }
    seen.set(key, file);
  }
  return files;
}

/** The file of each version that this database runs, in order. */
export function chooseVariants(files: readonly MigrationFile[], dialect: Dialect): MigrationFile[] {
  const chosen = new Map<string, MigrationFile>();
  for (const file of files) {
    if (file.dialect === dialect || (file.dialect === undefined && !chosen.has(file.version)))
      chosen.set(file.version, file);
  }
  const foreign = files.find(({ version }) => !chosen.has(version));
  if (foreign) {
    const stem = `V${foreign.version}__${foreign.description.replaceAll(' ', '_')}`;
    throw new MigrationError(
      'MIGRATION_VARIANT_MISSING',
      `Migration ${foreign.version} exists for ${foreign.dialect} (${foreign.name}), but not for ${dialect}.\n\n` +
        `Add ${stem}.${dialect}.sql, or ${stem}.sql for every other database. It may be empty.`,
    );
  }
  return [...chosen.values()].sort((a, b) => compareVersions(a.version, b.version));
}

export function compareVersions(first: string, second: string): number {
  const [a, b] = [first.split('.'), second.split('.')];
  for (let index = 0; index < Math.max(a.length, b.length); index++) {
    const difference = BigInt(a[index] ?? 0) - BigInt(b[index] ?? 0);
    if (difference !== 0n) return difference < 0n ? -1 : 1;
  }
  return 0;
}

function describe(folder: string, entry: string): MigrationFile | undefined {
  const parts = entry.split(sep);
  const base = parts.at(-1)!;
  const path = join(folder, entry);
  // Hidden files and editors' backups are not meant to run. `V1__a.sql.txt`, as Notepad saves it, is.
  if (parts.some((part) => part.startsWith('.')) || !/\.sql(\.txt)?$/i.test(base) || statSync(path).isDirectory())
    return undefined;
  const inside = relative(process.cwd(), path);
  const name = inside.startsWith('..') || isAbsolute(inside) ? path : inside.replaceAll(sep, '/');
  const [, version, description, suffix] = FILE_NAME.exec(base) ?? [];
  if (version === undefined || version.length > 100 || (suffix !== undefined && !DIALECTS.has(suffix.toLowerCase()))) {
    throw new MigrationError(
      'MIGRATION_MISNAMED',
      `${name} is not named as a migration, and would never run.\n\n` +
        'Name it like V1__create_owners.sql, with two underscores. For one database, end it in .postgres.sql, .mysql.sql or .sqlite.sql.',
    );
  }
  const label = suffix ?? parts.slice(0, -1).findLast((part) => DIALECTS.has(part.toLowerCase()));
  return {
    version: version
      .split(/[._]/)
      .map(BigInt)
      .join('.')
      .replace(/(\.0)+$/, ''),
    description: description!.replaceAll('_', ' '),
    dialect: DIALECTS.get(label?.toLowerCase()),
    path,
    script: parts.join('/'),
    name,
  };
}
