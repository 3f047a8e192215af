import { statSync } from 'node:fs';
import { extname, join, resolve } from 'node:path';
import { toPath } from '@vernal/context/internal';
import { VernalError } from '@vernal/core';
import { EXTENSIONS } from './config-file.js';

/** Something that exists and can be read. A tree has no extension. */
export interface ConfigResource {
  readonly path: string;
  readonly extension: string | undefined;
}

/** Gives what a location holds for a profile, or for none, from the lowest precedence to the highest. */
export type ConfigLocation = (profile?: string) => ConfigResource[];

export interface LocationContext {
  /** The folder that a relative path starts from. `file:` starts from the working directory instead. */
  readonly base: string;
  /** The name of the files to look for in a folder. */
  readonly name: string;
  /** What asked for the location, for messages. */
  readonly askedBy: string;
}

/** Reads `[optional:][file:|configtree:]path`, where the path is a folder, a file, or a file with a hint: `secrets[.yml]`. */
export function parseLocation(text: string, { base, name, askedBy }: LocationContext): ConfigLocation {
  const [, optional, scheme, written = '', hint] =
    /^(optional:)?(file:(?!\/\/)|configtree:)?(.*?)(?:\[(\.\w+)\])?$/s.exec(text.trim())!;
  const refuse = (reason: string, remedy: string): never => {
    throw new VernalError('CONFIG_LOCATION_INVALID', `The location '${text}' (${askedBy}) ${reason}.\n\n${remedy}`);
  };
  if (/^(?!file:)[a-z]{2,}:/i.test(written))
    refuse('is not a path', 'Configuration is read from files, folders and configtree: only.');
  const path = written.startsWith('file://') ? toPath(written) : resolve(scheme ? '.' : base, written);
  const found = statOf(path);
  if (!found && !optional) refuse(`does not exist at ${path}`, `Create it, or write optional:${text}.`);

  if (scheme === 'configtree:') {
    if (found && !found.isDirectory()) refuse('is not a folder', 'Name the folder that holds a file for each key.');
    return (profile) => (found && profile === undefined ? [{ path, extension: undefined }] : []);
  }
  const suffixOf = (profile: string | undefined): string => (profile === undefined ? '' : `-${profile}`);
  const existing = (candidates: ConfigResource[]): ConfigResource[] =>
    candidates.filter((each) => statOf(each.path)?.isFile());
  if (found ? found.isDirectory() : /[\\/]$/.test(written)) {
    return (profile) =>
      existing(EXTENSIONS.map((extension) => ({ path: join(path, name + suffixOf(profile) + extension), extension })));
  }
  const own = hint ? '' : extname(path);
  const extension = (hint ?? own).toLowerCase();
  if (!EXTENSIONS.includes(extension)) {
    refuse(
      'has no known format',
      `End a folder with /, and give a file one of ${EXTENSIONS.join(', ')} or a hint, as in ${written}[.properties].`,
    );
  }
  return (profile) =>
    existing([{ path: path.slice(0, path.length - own.length) + suffixOf(profile) + own, extension }]);
}

function statOf(path: string): { isFile(): boolean; isDirectory(): boolean } | undefined {
  try {
    return statSync(path);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') return undefined;
    throw new VernalError('FILE_UNREADABLE', `The file ${path} cannot be read: ${message}`);
  }
}
