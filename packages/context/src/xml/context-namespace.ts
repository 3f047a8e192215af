import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { AnnotationKey, ClassModel, PropertySource, TypeKey } from '@vernal/core';
import { messageOf } from '@vernal/core/internal';
import type { DefinitionHost } from '../context/definition-host.js';
import type { TypeFilter } from '../scan/scan-options.js';
import {
  checkShape,
  choice,
  conflict,
  type Element,
  flag,
  invalid,
  NAMESPACES,
  requiredWord,
  word,
} from './element.js';
import type { ExportLoader } from './load-export.js';
import { readPropertyFiles } from './property-files.js';
import { type BeanFiles, located } from './read-files.js';
import { readUtilProperties } from './util-namespace.js';

/**
 * Adds the sources of every `<context:property-placeholder>` to the environment. This comes before anything else,
 * since a placeholder may stand earlier in the file. Returns what resolves the placeholders in names.
 */
export function applyPlaceholders(files: BeanFiles, host: DefinitionHost): (text: string) => string {
  const { environment } = host;
  const elements = files.steps.flatMap((step) =>
    'element' in step && step.element.namespace === NAMESPACES.context && step.element.name === 'property-placeholder'
      ? [step.element]
      : [],
  );
  const rank = new Map(elements.map((element) => [element, orderOf(element)]));
  for (const element of elements.sort((a, b) => rank.get(a)! - rank.get(b)!)) {
    checkShape(element, {
      attributes: [
        'location',
        'properties-ref',
        'order',
        'ignore-resource-not-found',
        'ignore-unresolvable',
        'local-override',
      ],
    });
    const resolveText = (text: string): string => located(element, () => environment.resolveRequiredPlaceholders(text));
    const referenced = referencedProperties(element, files, resolveText);
    const listed = readPropertyFiles(element, resolveText);
    if (flag(element, 'local-override')) {
      for (const source of [...listed, ...referenced]) environment.propertySources.addFirst(source);
    } else {
      for (const source of [...referenced, ...listed].reverse()) environment.propertySources.addLast(source);
    }
  }
  // One strict element is enough to refuse a key that none of them has.
  const ignoreUnresolvable = elements.length > 0 && elements.every((element) => flag(element, 'ignore-unresolvable'));
  if (elements.length > 0) host.enablePlaceholders({ ignoreUnresolvable });
  return (text) =>
    ignoreUnresolvable ? environment.resolvePlaceholders(text) : environment.resolveRequiredPlaceholders(text);
}

/** Applies any other element of the `context:` namespace. */
export async function applyContextElement(element: Element, host: DefinitionHost, loader: ExportLoader): Promise<void> {
  switch (element.name) {
    case 'property-placeholder':
      return;
    case 'annotation-config':
      checkShape(element, {});
      return host.enableAnnotations();
    case 'component-scan':
      return scan(element, host, loader);
    default:
      throw invalid(
        element,
        `<${element.writtenName}> is not known. There are annotation-config, component-scan and property-placeholder.`,
      );
  }
}

function orderOf(element: Element): number {
  const order = word(element, 'order');
  if (order === undefined) return Number.MAX_SAFE_INTEGER;
  if (/^[+-]?\d{1,10}$/.test(order)) return Number(order);
  throw invalid(element, `order=${JSON.stringify(order)} is not a whole number.`, 'order');
}

function referencedProperties(element: Element, files: BeanFiles, resolve: (text: string) => string): PropertySource[] {
  const name = word(element, 'properties-ref');
  if (name === undefined) return [];
  const target = files.find(name)?.element;
  if (target?.namespace === NAMESPACES.util && target.name === 'properties')
    return readUtilProperties(target, resolve).sources;
  throw conflict(element, `properties-ref="${name}" must name a <util:properties> element.`);
}

async function scan(element: Element, host: DefinitionHost, loader: ExportLoader): Promise<void> {
  const children = checkShape(element, {
    attributes: ['base-package!', 'use-default-filters', 'annotation-config'],
    children: ['include-filter', 'exclude-filter'],
  });
  const filters = async (name: string): Promise<TypeFilter[]> => {
    const read: TypeFilter[] = [];
    for (const child of children) if (child.name === name) read.push(await readFilter(child, loader));
    return read;
  };
  const options = {
    includeFilters: await filters('include-filter'),
    excludeFilters: await filters('exclude-filter'),
    useDefaultFilters: flag(element, 'use-default-filters') ?? true,
  };
  if (flag(element, 'annotation-config') ?? true) host.enableAnnotations();

  const written = requiredWord(element, 'base-package');
  const packages = located(element, () => host.environment.resolveRequiredPlaceholders(written));
  for (const name of packages.split(/[,;\s]+/).filter(Boolean)) {
    const base = dirname(element.path);
    const folder = /^\.|\//.test(name) ? resolve(base, name) : join(base, ...name.split('.'));
    if (!existsSync(folder)) throw conflict(element, `The base-package '${name}' means ${folder}, which is not there.`);
    await host.scan(pathToFileURL(join(folder, '/')), options);
  }
}

async function readFilter(element: Element, loader: ExportLoader): Promise<TypeFilter> {
  checkShape(element, { attributes: ['type!', 'expression!'] });
  const type = choice(element, 'type', ['annotation', 'assignable', 'regex', 'custom']);
  const expression = requiredWord(element, 'expression');
  if (type === 'regex') {
    try {
      return { pattern: new RegExp(`^(?:${expression})$`) };
    } catch (error) {
      throw conflict(element, messageOf(error));
    }
  }
  const exported = Object(await loader.load(expression, element)) as object;
  if (type === 'annotation' && 'annotationName' in exported) return { annotation: exported as AnnotationKey };
  if (type === 'custom' && typeof exported === 'function')
    return { matches: exported as (model: ClassModel) => boolean };
  if (type === 'assignable' && (typeof exported === 'function' || 'kind' in exported)) {
    return { assignableTo: exported as TypeKey };
  }
  throw conflict(element, `'${expression}' is not what a filter of the type '${type}' needs.`);
}
