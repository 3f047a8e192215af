import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { CommandError, EXIT } from '../terminal/exit.js';

/** A packed `@vernal` package. */
export interface Tarball {
  readonly file: string;
  /** The `@vernal` packages that must be installed with it. */
  readonly siblings: readonly string[];
}

interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly dependencies?: Record<string, string>;
  readonly peerDependencies?: Record<string, string>;
  readonly peerDependenciesMeta?: Record<string, { optional?: boolean } | undefined>;
}

const TAR_BLOCK = 512;

/** The folder of tarballs that this command was installed from, or undefined if it came from a registry. */
export function findVendorFolder(): string | undefined {
  const own = fileURLToPath(new URL('../..', import.meta.url));
  const repository = resolve(own, '../..');
  if (resolve(own) === join(repository, 'packages', 'cli')) return join(repository, 'vendor');
  // npm notes where each package came from in this file, which lies in node_modules.
  const lock = join(repository, '.package-lock.json');
  if (!existsSync(lock)) return undefined;
  const { packages } = JSON.parse(readFileSync(lock, 'utf8')) as {
    packages?: Record<string, { resolved?: string } | undefined>;
  };
  const resolved = packages?.['node_modules/@vernal/cli']?.resolved;
  return resolved?.startsWith('file:') ? dirname(resolve(repository, '..', resolved.slice('file:'.length))) : undefined;
}

/** The packages of this version in a folder, by name. */
export function readTarballs(folder: string, version: string): Map<string, Tarball> {
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return new Map(
    names
      .filter((name) => name.startsWith('vernal-') && name.endsWith(`-${version}.tgz`))
      .map((name) => {
        const file = join(folder, name);
        const manifest = manifestOf(file);
        const peers = Object.keys(manifest.peerDependencies ?? {}).filter(
          (peer) => !manifest.peerDependenciesMeta?.[peer]?.optional,
        );
        const siblings = [...Object.keys(manifest.dependencies ?? {}), ...peers].filter((other) =>
          other.startsWith('@vernal/'),
        );
        return [manifest.name, { file, siblings }];
      }),
  );
}

function manifestOf(file: string): Manifest {
  const unreadable = new CommandError(EXIT.faults, `${file} is not a packed npm package. Run \`npm run pack\` again.`);
  let archive: Buffer;
  try {
    archive = gunzipSync(readFileSync(file));
  } catch {
    throw unreadable;
  }
  for (let at = 0; at + TAR_BLOCK <= archive.length;) {
    const name = archive.toString('utf8', at, at + 100).split('\0')[0];
    const size = parseInt(archive.toString('ascii', at + 124, at + 136), 8);
    if (!(size >= 0)) break;
    at += TAR_BLOCK;
    if (name === 'package/package.json') return JSON.parse(archive.toString('utf8', at, at + size)) as Manifest;
    at += Math.ceil(size / TAR_BLOCK) * TAR_BLOCK;
  }
  throw unreadable;
}
