import { SaxesParser, type SaxesTagNS } from 'saxes';
import type { TextFile } from '../files/text-file.js';
import { type Element, NAMESPACES, type PrefixedAttribute } from './element.js';
import { XmlBeanDefinitionStoreError } from './xml-errors.js';

const MAX_DEPTH = 200;
const INERT_NAMESPACES = [
  'http://www.w3.org/2000/xmlns/',
  'http://www.w3.org/2001/XMLSchema-instance',
  'http://www.w3.org/XML/1998/namespace',
];
const DECODED_ENCODINGS = /^(utf-?(8|16([lb]e)?)|(us-)?ascii|iso[-_]?8859[-_]1|latin-?1|(windows-|cp)1252)$/i;

interface OpenElement extends Element {
  readonly children: Element[];
  text: string;
}

/** The root element of a file. The parser reads no DTD, so nothing is fetched and no declared entity is expanded. */
export function parseDocument({ name: file, path, text }: TextFile): Element {
  const parser = new SaxesParser({ xmlns: true });
  const open: OpenElement[] = [];
  let root: Element | undefined;
  let tagLine = 1;
  let attributeLines = new Map<string, number>();
  // Blank lines before the declaration are a slip that changes no meaning.
  const start = /^\s+(?=<\?xml\s)/.exec(text)?.[0] ?? '';
  const skippedLines = start.split('\n').length - 1;
  const line = (): number => parser.line + skippedLines;
  const fail = (problem: string): never => {
    throw new XmlBeanDefinitionStoreError({ file, line: line() }, problem);
  };
  const addText = (content: string): void => {
    if (open.length > 0) open.at(-1)!.text += content;
  };

  parser.on('error', ({ message }) => fail(explain(message.replace(/^\d+:\d+: /, ''))));
  parser.on('xmldecl', ({ encoding }) => {
    if (encoding === undefined || DECODED_ENCODINGS.test(encoding) || !/[^\0-\x7f]/.test(text)) return;
    fail(`The encoding ${encoding} cannot be read. Save the file as UTF-8, and declare that.`);
  });
  parser.on('opentagstart', () => {
    // The parser has read one character past the name, and that may be a line end.
    tagLine = line() - (parser.column === 0 ? 1 : 0);
    attributeLines = new Map();
    if (open.length >= MAX_DEPTH) fail(`Elements are nested more than ${MAX_DEPTH} deep.`);
  });
  parser.on('attribute', ({ name }) => attributeLines.set(name, line()));
  parser.on('opentag', (tag) => {
    const element = {
      ...describe(tag),
      children: [],
      text: '',
      location: { file, line: tagLine },
      attributeLines,
      path,
    };
    open.at(-1)?.children.push(element);
    open.push(element);
    root ??= element;
  });
  parser.on('closetag', () => open.pop());
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.write(text.slice(start.length)).close();
  return root!;
}

function describe(tag: SaxesTagNS): Pick<Element, 'namespace' | 'name' | 'writtenName' | 'attributes' | 'prefixed'> {
  const attributes = new Map<string, string>();
  const prefixed: PrefixedAttribute[] = [];
  for (const { uri, local, name, value } of Object.values(tag.attributes)) {
    if (uri === '') attributes.set(local, value);
    else if (!INERT_NAMESPACES.includes(uri)) prefixed.push({ namespace: uri, name: local, writtenName: name, value });
  }
  // A file with the old DOCTYPE header declares no namespace.
  return { namespace: tag.uri || NAMESPACES.beans, name: tag.local, writtenName: tag.name, attributes, prefixed };
}

function explain(message: string): string {
  if (message.includes('entity')) {
    return `This is not well-formed XML: ${message} Write & as &amp;. Entities that a DOCTYPE declares are never expanded.`;
  }
  return `This is not well-formed XML: ${message}`;
}
