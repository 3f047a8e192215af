import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parseProperties, readTextFile } from '@vernal/context/internal';
import { type ConfigEntry, RelaxedSource } from './relaxed-source.js';
import { parseYaml } from './yaml-file.js';

/** From the lowest precedence to the highest. */
export const EXTENSIONS = ['.yaml', '.yml', '.properties'];

/** A source for each document of the file, in the file's order. */
export async function readConfigFile(path: string, extension: string): Promise<RelaxedSource[]> {
  const { name, text } = readTextFile(path);
  const documents = extension === '.properties' ? propertiesDocuments(text, name) : await parseYaml(text, name);
  return documents.map(
    (entries, index) =>
      new RelaxedSource(documents.length > 1 ? `${name} (document ${index + 1})` : name, entries, name),
  );
}

function propertiesDocuments(text: string, file: string): ConfigEntry[][] {
  const separators = text.split('\n').flatMap((line, index) => (/^[#!]---\s*$/.test(line) ? [index + 1] : []));
  const documents: ConfigEntry[][] = [[]];
  for (const entry of parseProperties(text, file)) {
    while (entry.line > (separators[documents.length - 1] ?? Infinity)) documents.push([]);
    documents.at(-1)!.push(entry);
  }
  return documents;
}

/** A folder in which each file's path is a key and its content the value, as Docker and Kubernetes mount secrets. */
export function readConfigTree(folder: string): RelaxedSource {
  const entriesOf = (path: string, prefix: string): ConfigEntry[] =>
    readdirSync(path)
      // Kubernetes keeps the real files in `..data`, and links to them.
      .filter((name) => !name.startsWith('..'))
      .flatMap((name) => {
        const child = join(path, name);
        if (statSync(child).isDirectory()) return entriesOf(child, `${prefix}${name}.`);
        return { key: prefix + name, value: readTextFile(child).text.replace(/^([^\n]*)\n$/, '$1') };
      });
  return new RelaxedSource(`configtree:${folder}`, entriesOf(folder, ''));
}
