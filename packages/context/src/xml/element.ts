import type { XmlElement } from '@vernal/core';
import { BeanDefinitionParsingError, XmlBeanDefinitionStoreError } from './xml-errors.js';

const SPRING = 'http://www.springframework.org/schema';

export const NAMESPACES = {
  beans: `${SPRING}/beans`,
  context: `${SPRING}/context`,
  util: `${SPRING}/util`,
  task: `${SPRING}/task`,
  aop: `${SPRING}/aop`,
  p: `${SPRING}/p`,
  c: `${SPRING}/c`,
} as const;

/** An attribute that has a prefix. */
export interface PrefixedAttribute {
  readonly namespace: string;
  readonly name: string;
  readonly writtenName: string;
  readonly value: string;
}

/** An element, with what only this reader needs to know of it. */
export interface Element extends XmlElement {
  readonly children: readonly Element[];
  /** The name with its prefix, for messages. */
  readonly writtenName: string;
  readonly prefixed: readonly PrefixedAttribute[];
  /** The line of each attribute, by its written name. */
  readonly attributeLines: ReadonlyMap<string, number>;
  /** The absolute path of its file. */
  readonly path: string;
}

/** What an element may have. An attribute whose name ends in `!` is required. */
export interface Shape {
  readonly attributes?: readonly string[];
  readonly children?: readonly string[];
  /** Whether it may have children of other namespaces, which the caller then checks. */
  readonly foreignChildren?: boolean;
  readonly prefixed?: readonly string[];
  readonly text?: boolean;
}

export function invalid(element: Element, problem: string, attribute?: string): XmlBeanDefinitionStoreError {
  const line = element.attributeLines.get(attribute ?? '') ?? element.location.line;
  return new XmlBeanDefinitionStoreError({ ...element.location, line }, problem);
}

export function conflict(element: XmlElement, problem: string, cause?: unknown): BeanDefinitionParsingError {
  return new BeanDefinitionParsingError(element.location, problem, cause === undefined ? undefined : { cause });
}

/** Throws unless the element has the shape. Returns its children, without descriptions. */
export function checkShape(element: Element, shape: Shape): Element[] {
  const { attributes = [], children = [], prefixed = [] } = shape;
  const tag = `<${element.writtenName}>`;
  const known = attributes.map((name) => name.replace(/!$/, ''));
  const unknown =
    [...element.attributes.keys()].find((name) => !known.includes(name)) ??
    element.prefixed.find(({ namespace }) => !prefixed.includes(namespace))?.writtenName;
  if (unknown !== undefined) {
    throw invalid(element, `${tag} has no attribute '${unknown}'. It takes ${known.join(', ') || 'none'}.`, unknown);
  }
  const missing = known.find((name, index) => attributes[index] !== name && !element.attributes.has(name));
  if (missing) throw invalid(element, `${tag} needs the attribute '${missing}'.`);
  if (!shape.text && element.text.trim()) {
    throw invalid(element, `${tag} cannot hold text, but has ${JSON.stringify(element.text.trim().slice(0, 40))}.`);
  }

  const content = element.children.filter((child) => !isBeansElement(child, 'description'));
  for (const child of content) {
    const related = child.namespace === element.namespace || child.namespace === NAMESPACES.beans;
    if (related && children.includes(child.name)) continue;
    if (shape.foreignChildren && child.namespace !== NAMESPACES.beans) continue;
    const allowed = children.map((name) => `<${name}>`).join(', ') || 'no elements';
    throw invalid(child, `<${child.writtenName}> cannot stand in ${tag}, which holds ${allowed}.`);
  }
  return content;
}

export function isBeansElement(element: Element, name: string): boolean {
  return element.namespace === NAMESPACES.beans && element.name === name;
}

/** An attribute that names something. Spaces around it mean nothing, and an empty one counts as absent. */
export function word(element: Element, attribute: string): string | undefined {
  return element.attributes.get(attribute)?.trim() || undefined;
}

export function requiredWord(element: Element, attribute: string): string {
  const value = word(element, attribute);
  if (value === undefined) throw conflict(element, `The '${attribute}' of <${element.writtenName}> is empty.`);
  return value;
}

/** An attribute that lists names, parted by commas, semicolons or spaces. */
export function words(element: Element, attribute: string): string[] {
  return (element.attributes.get(attribute) ?? '').split(/[,;\s]+/).filter(Boolean);
}

/** One of a fixed set of words, in any case. Undefined if it is absent or says `default`. */
export function choice<T extends string>(element: Element, attribute: string, choices: readonly T[]): T | undefined {
  const written = element.attributes.get(attribute);
  const value = written?.trim().toLowerCase();
  if (value === undefined || value === 'default') return undefined;
  const chosen = choices.find((candidate) => candidate.toLowerCase() === value);
  if (chosen !== undefined) return chosen;
  throw invalid(element, `${attribute}=${JSON.stringify(written)} is not one of ${choices.join(', ')}.`, attribute);
}

export function flag(element: Element, attribute: string): boolean | undefined {
  const value = choice(element, attribute, ['true', 'false']);
  return value && value === 'true';
}
