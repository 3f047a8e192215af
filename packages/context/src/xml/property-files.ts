import { dirname } from 'node:path';
import type { PropertySource } from '@vernal/core';
import { entriesToSource, parseProperties } from '../files/properties-file.js';
import { FileNotFoundError, readTextFile } from '../files/text-file.js';
import { conflict, type Element, flag, word } from './element.js';
import { resolveLocation } from './locations.js';

/** The files that an element's `location` lists, in the order written. */
export function readPropertyFiles(element: Element, resolve: (text: string) => string): PropertySource[] {
  const optional = flag(element, 'ignore-resource-not-found');
  const locations = resolve(word(element, 'location') ?? '').split(',');
  const paths = locations
    .filter((location) => location.trim())
    .flatMap((location) => resolveLocation(location.trim(), dirname(element.path)));
  return paths.flatMap((path) => {
    try {
      const { name, text } = readTextFile(path);
      return [entriesToSource(name, parseProperties(text, name))];
    } catch (error) {
      if (!(error instanceof FileNotFoundError)) throw error;
      if (optional) return [];
      throw conflict(element, `${error.message} If it is optional, set ignore-resource-not-found="true".`);
    }
  });
}
