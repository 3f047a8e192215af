import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';

/** The SHA-256 of each script in a folder, by name. It ignores line ends, which Git may change in a checkout. */
export function migrationChecksums(folder) {
  const checksumOf = (name) =>
    createHash('sha256')
      .update(readFileSync(new URL(name, folder), 'utf8').replaceAll('\r\n', '\n'))
      .digest('hex');
  const scripts = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.sql'));
  return Object.fromEntries(scripts.sort().map((name) => [name, checksumOf(name)]));
}
