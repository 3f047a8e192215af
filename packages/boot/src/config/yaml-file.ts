import { FileFormatError } from '@vernal/context/internal';
import { messageOf } from '@vernal/core/internal';
import type * as Yaml from 'yaml';
import type { ConfigEntry } from './relaxed-source.js';

const MAX_DEPTH = 100;
// A few lines of aliases that repeat each other would otherwise expand to billions of keys.
const MAX_EXPANSION = 100_000;

/** Loaded by the first YAML file. */
let yaml: typeof Yaml;

/** The documents of a YAML text as flat keys. A value stays the text that was written, so `1.10` and `007` survive. */
export async function parseYaml(text: string, file: string): Promise<ConfigEntry[][]> {
  yaml ??= await import('yaml');
  const lineCounter = new yaml.LineCounter();
  const lineAt = (offset: number): number => lineCounter.linePos(offset).line;
  try {
    // The library's own search for duplicate keys takes quadratic time.
    const documents = yaml.parseAllDocuments(text, { lineCounter, uniqueKeys: false, prettyErrors: false });
    const flattener = new Flattener(file, lineAt, text.length + MAX_EXPANSION);
    return documents.map((document) => {
      // An unknown tag is only a warning to the parser, but `password: !secret` would lose its value.
      const [fault] = [...document.errors, ...document.warnings];
      if (fault) throw new FileFormatError({ file, line: lineAt(fault.pos[0]) }, explain(fault));
      return flattener.flatten(document);
    });
  } catch (error) {
    throw error instanceof FileFormatError ? error : new FileFormatError({ file }, messageOf(error));
  }
}

function explain({ code, message }: Yaml.YAMLError): string {
  if (code === 'TAG_RESOLVE_FAILED') return 'A value that starts with ! is a tag to YAML. Put it in quotes.';
  return code === 'TAB_AS_INDENT' ? 'YAML is indented with spaces, and this line has a tab.' : `${message}.`;
}

class Flattener {
  readonly #targets = new Map<unknown, unknown>();
  #entries: ConfigEntry[] = [];

  constructor(
    private readonly file: string,
    private readonly lineAt: (offset: number) => number,
    private budget: number,
  ) {}

  flatten(document: Yaml.Document): ConfigEntry[] {
    const { contents } = document;
    if (contents === null || (yaml.isScalar(contents) && contents.value === null)) return [];
    if (!yaml.isMap(contents)) this.#fail(contents, 'Expected keys and values, written as `key: value`.');
    this.#findAliasTargets(document);
    this.#entries = [];
    this.#walk(contents, '', contents, 0);
    return this.#entries;
  }

  #findAliasTargets(document: Yaml.Document): void {
    const anchors = new Map<string, unknown>();
    yaml.visit(document, {
      Node: (_, node) => {
        if (yaml.isAlias(node)) {
          const target = anchors.get(node.source);
          this.#targets.set(
            node,
            target ?? this.#fail(node, 'This alias has no anchor. Put a value that starts with * in quotes.'),
          );
        } else if (node.anchor) anchors.set(node.anchor, node);
      },
    });
  }

  #walk(written: unknown, key: string, place: unknown, depth: number): void {
    const node = this.#enter(written, depth);
    if (!yaml.isCollection(node) || node.items.length === 0) {
      const value = yaml.isScalar(node) && node.value !== null ? (node.source ?? '') : '';
      if (key !== '') this.#entries.push({ key, value, line: this.#lineOf(place) });
    } else if (yaml.isSeq(node)) {
      node.items.forEach((item, index) => this.#walk(item, `${key}[${index}]`, item, depth + 1));
    } else {
      for (const [name, pair] of this.#pairsOf(node, depth)) {
        this.#walk(pair.value, key === '' || name.startsWith('[') ? key + name : `${key}.${name}`, pair.key, depth + 1);
      }
    }
  }

  /** A map's own pairs, over those that it merges in with `<<`. */
  #pairsOf(map: Yaml.YAMLMap, depth: number): Map<string, Yaml.Pair> {
    const pairs = new Map<string, Yaml.Pair>();
    const merged: unknown[] = [];
    for (const pair of map.items) {
      const key = this.#enter(pair.key, depth);
      if (!yaml.isScalar(key))
        this.#fail(pair.key ?? map, 'A key must be text. Put one with brackets or braces in quotes.');
      const name = key.source ?? '';
      const earlier = pairs.get(name);
      if (earlier) this.#fail(pair.key, `The key '${name}' is already set on line ${this.#lineOf(earlier.key)}.`);
      if (name !== '<<' || key.type !== 'PLAIN') pairs.set(name, pair);
      else merged.push(...(yaml.isSeq(pair.value) ? pair.value.items : [pair.value]));
    }
    for (const written of merged) {
      const other = this.#enter(written, depth + 1);
      if (!yaml.isMap(other)) this.#fail(written, 'Only keys and values can be merged with <<.');
      for (const [name, pair] of this.#pairsOf(other, depth + 1)) if (!pairs.has(name)) pairs.set(name, pair);
    }
    return pairs;
  }

  #enter(node: unknown, depth: number): unknown {
    if (depth > MAX_DEPTH) this.#fail(node, `This is circular, or nested more than ${MAX_DEPTH} deep.`);
    if (--this.budget < 0) this.#fail(node, `Aliases expand to more than ${MAX_EXPANSION} values.`);
    // Text that is copied from a web page has these where spaces belong, and YAML would take them for part of a word.
    if (yaml.isScalar(node) && node.type === 'PLAIN' && /^(\S*:|-)?\u00a0/.test(node.source ?? '')) {
      this.#fail(
        node,
        'There is a no-break space here. Type an ordinary space in its place, or put the text in quotes.',
      );
    }
    return this.#targets.get(node) ?? node;
  }

  #lineOf(node: unknown): number | undefined {
    return yaml.isNode(node) && node.range ? this.lineAt(node.range[0]) : undefined;
  }

  #fail(node: unknown, reason: string): never {
    throw new FileFormatError({ file: this.file, line: this.#lineOf(node) }, reason);
  }
}
