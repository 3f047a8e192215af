import type { Defaults, Draft, DraftValue } from './drafts.js';
import { checkShape, conflict, type Element, flag, invalid, NAMESPACES, requiredWord, word } from './element.js';

export const VALUE_ELEMENTS = ['bean', 'ref', 'idref', 'value', 'null', 'array', 'list', 'set', 'map', 'props'];

/** Reads the elements that stand for values, given a way to read those that stand for inner beans. */
export class ValueReader {
  constructor(
    private readonly defaults: Defaults,
    private readonly readInnerBean: (element: Element) => Draft,
  ) {}

  /** The one value of an element that may give it as a text attribute, a reference attribute or a child. */
  single(
    element: Element,
    children: readonly Element[],
    [textAttribute, refAttribute]: readonly [string, string],
    type?: string,
  ): DraftValue {
    const tag = `<${element.writtenName}>`;
    if (children.length > 1) throw invalid(children[1]!, `${tag} holds one value. Put several in a <list>.`);
    const text = element.attributes.get(textAttribute);
    const hasRef = element.attributes.has(refAttribute);
    const count = children.length + Number(text !== undefined) + Number(hasRef);
    if (count !== 1) {
      const ways = `'${textAttribute}', '${refAttribute}' or a child element`;
      throw conflict(element, `${tag} needs exactly one of ${ways}, but has ${count || 'none'}.`);
    }
    if (text !== undefined) return { kind: 'text', text, type, element };
    if (hasRef) return { kind: 'ref', name: requiredWord(element, refAttribute), element };
    return this.#value(children[0]!, type);
  }

  /** The content of a `<list>` or `<set>`, or of its `util:` twin, which has further attributes. */
  collection(element: Element, kind: 'list' | 'set', attributes: readonly string[]): DraftValue {
    const children = checkShape(element, {
      attributes: [...attributes, 'value-type'],
      children: VALUE_ELEMENTS,
      foreignChildren: true,
    });
    const items = children.map((child) => this.#value(child, word(element, 'value-type')));
    return { kind, items, merge: this.#merges(element), element };
  }

  map(element: Element, attributes: readonly string[]): DraftValue {
    const children = checkShape(element, {
      attributes: [...attributes, 'key-type', 'value-type'],
      children: ['entry'],
    });
    const entries = children.map((entry) => this.#entry(entry, word(element, 'key-type'), word(element, 'value-type')));
    return { kind: 'map', entries, merge: this.#merges(element), element };
  }

  #value(element: Element, type: string | undefined): DraftValue {
    if (element.namespace !== NAMESPACES.beans || element.name === 'bean') {
      return { kind: 'bean', draft: this.readInnerBean(element), element };
    }
    switch (element.name) {
      case 'value':
        checkShape(element, { attributes: ['type'], text: true });
        return { kind: 'text', text: element.text, type: word(element, 'type') ?? type, element };
      case 'null':
        checkShape(element, {});
        return { kind: 'null', element };
      case 'ref': {
        const [attribute, name] = target(element, ['bean', 'local', 'parent']);
        return { kind: 'ref', name, lookIn: attribute === 'bean' ? undefined : attribute, element };
      }
      case 'idref':
        return { kind: 'idref', name: target(element, ['bean', 'local'])[1], element };
      case 'map':
        return this.map(element, ['merge']);
      case 'props': {
        const props = readProps(checkShape(element, { attributes: ['merge'], children: ['prop'] }));
        const entries = props.map(({ key, value, element }): [DraftValue, DraftValue] => [
          { kind: 'text', text: key, element },
          { kind: 'text', text: value, element },
        ]);
        return { kind: 'props', entries, merge: this.#merges(element), element };
      }
      default:
        return this.collection(element, element.name === 'set' ? 'set' : 'list', ['merge']);
    }
  }

  #entry(entry: Element, keyType: string | undefined, valueType: string | undefined): [DraftValue, DraftValue] {
    const children = checkShape(entry, {
      attributes: ['key', 'key-ref', 'value', 'value-ref', 'value-type'],
      children: ['key', ...VALUE_ELEMENTS],
      foreignChildren: true,
    });
    const keys = children
      .filter(({ name }) => name === 'key')
      .flatMap((key) => checkShape(key, { children: VALUE_ELEMENTS, foreignChildren: true }));
    const values = children.filter(({ name }) => name !== 'key');
    return [
      this.single(entry, keys, ['key', 'key-ref'], keyType),
      this.single(entry, values, ['value', 'value-ref'], word(entry, 'value-type') ?? valueType),
    ];
  }

  #merges(element: Element): boolean {
    return flag(element, 'merge') ?? this.defaults.merge ?? false;
  }
}

/** The keys and values of `<prop>` elements. */
export function readProps(props: readonly Element[]): { key: string; value: string; element: Element }[] {
  return props.map((element) => {
    checkShape(element, { attributes: ['key!'], text: true });
    return { key: element.attributes.get('key')!, value: element.text.trim(), element };
  });
}

function target<T extends string>(element: Element, attributes: readonly T[]): [T, string] {
  checkShape(element, { attributes });
  const [given, ...others] = attributes.filter((attribute) => element.attributes.has(attribute));
  if (given && others.length === 0) return [given, requiredWord(element, given)];
  throw conflict(element, `<${element.writtenName}> needs exactly one of ${attributes.join(', ')}.`);
}
