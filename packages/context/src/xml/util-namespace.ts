import type { PropertySource, TypeKey } from '@vernal/core';
import { entriesToSource } from '../files/properties-file.js';
import { type Defaults, defined, type Draft, draftOf, type DraftValue } from './drafts.js';
import { checkShape, conflict, type Element, flag, invalid, requiredWord, word } from './element.js';
import { readPropertyFiles } from './property-files.js';
import { readProps, type ValueReader } from './read-value.js';

const NAMED = ['id', 'scope'];
const UNKNOWN: TypeKey = { kind: 'unknown' };

/** Reads an element that makes a bean of a collection or of a value. */
export function readUtilBean(element: Element, values: ValueReader, defaults: Defaults): Draft {
  const beanOf = (type: TypeKey, value: DraftValue): Draft =>
    draftOf(element, {
      inherited: defined({ factory: (made: unknown) => made, type, scope: word(element, 'scope') }),
      own: defined({ lazyInit: defaults.lazyInit }),
      arguments: [{ value }],
    });
  switch (element.name) {
    case 'list':
      return beanOf({ kind: 'array', element: elementType(element) }, values.collection(element, 'list', NAMED));
    case 'set':
      return beanOf(Set, values.collection(element, 'set', NAMED));
    case 'map':
      return beanOf(Map, values.map(element, NAMED));
    case 'properties':
      return beanOf(Object, { kind: 'properties', element });
    case 'constant':
      checkShape(element, { attributes: ['id', 'static-field!'] });
      return beanOf(UNKNOWN, { kind: 'constant', field: requiredWord(element, 'static-field'), element });
    case 'property-path':
      return beanOf(UNKNOWN, { kind: 'text', text: pathExpression(element), element });
    default:
      throw invalid(
        element,
        `<${element.writtenName}> is not known. There are list, set, map, properties, constant and property-path.`,
      );
  }
}

/** What a `<util:properties>` holds. Of two sources that have a key, the later wins. */
export function readUtilProperties(
  element: Element,
  resolve: (text: string) => string,
): { inline: PropertySource; sources: PropertySource[] } {
  const children = checkShape(element, {
    attributes: [...NAMED, 'location', 'local-override', 'ignore-resource-not-found'],
    children: ['prop'],
  });
  const { file, line } = element.location;
  const entries = readProps(children).map((prop) => ({ ...prop, line: prop.element.location.line! }));
  const inline = entriesToSource(`${file}:${line}`, entries);
  const files = readPropertyFiles(element, resolve);
  return { inline, sources: flag(element, 'local-override') ? [...files, inline] : [inline, ...files] };
}

function elementType(element: Element): { kind: 'string' | 'number' | 'boolean' | 'bigint' | 'unknown' } {
  const kind = word(element, 'value-type');
  return { kind: kind === 'string' || kind === 'number' || kind === 'boolean' || kind === 'bigint' ? kind : 'unknown' };
}

function pathExpression(element: Element): string {
  checkShape(element, { attributes: ['id', 'path!'] });
  const path = requiredWord(element, 'path');
  const [bean, ...properties] = path.split('.');
  if (properties.length === 0 || !/^[\w-]+$/.test(bean!) || !properties.every((name) => /^\w+(\[\w+\])?$/.test(name))) {
    throw conflict(element, `The path ${JSON.stringify(path)} is not of the form bean.property.`);
  }
  return `#{@'${bean}'.${properties.join('.')}}`;
}
