import type { XmlReaderContext } from '@vernal/core';
import { messageOf } from '@vernal/core/internal';
import { AsyncPostProcessor } from '../background/enable-async.js';
import { SchedulingPostProcessor } from '../background/enable-scheduling.js';
import type { DefinitionHost } from '../context/definition-host.js';
import { applyContextElement, applyPlaceholders } from './context-namespace.js';
import { DefinitionBuilder } from './definition-builder.js';
import { checkShape, conflict, type Element, invalid, NAMESPACES } from './element.js';
import { findHandler } from './find-handler.js';
import { ExportLoader } from './load-export.js';
import { BeanFiles } from './read-files.js';

/** Registers what the bean files define. Import this module dynamically: it brings the XML parser with it. */
export async function loadXml(locations: readonly (string | URL)[], host: DefinitionHost): Promise<void> {
  const { factory } = host;
  // All files are read first, because a bean's parent or a placeholder's value may be defined after its use.
  const files = new BeanFiles(host.environment, (name) => factory.containsBeanDefinition(name));
  for (const location of locations) files.read(location);
  const loader = new ExportLoader();
  const builder = new DefinitionBuilder(files, loader, factory, applyPlaceholders(files, host));
  const readerContext = createReaderContext(files, host, loader);

  for (const step of files.steps) {
    if ('bean' in step) {
      host.override(step.bean, await builder.build(step.bean));
      continue;
    }
    const { element } = step;
    const given = host.namespaces.get(element.namespace);
    if (given) await given.parse(element, readerContext);
    else if (element.namespace === NAMESPACES.context) await applyContextElement(element, host, loader);
    else if (element.namespace === NAMESPACES.task) applyTaskElement(element, host);
    else await (await findHandler(element)).parse(element, readerContext);
  }

  for (const [alias, { name, element }] of files.aliases) {
    const [target, resolved] = [builder.resolve(name, element), builder.resolve(alias, element)];
    try {
      factory.registerAlias(target, resolved);
    } catch (error) {
      throw conflict(element, messageOf(error));
    }
  }
}

function applyTaskElement(element: Element, host: DefinitionHost): void {
  if (element.name !== 'annotation-driven') {
    throw invalid(element, `<${element.writtenName}> is not known. There is only annotation-driven.`);
  }
  checkShape(element, {});
  host.importClass(AsyncPostProcessor);
  host.importClass(SchedulingPostProcessor);
}

/** Every element that a handler hands back came from this reader, so it is an `Element`. */
function createReaderContext(files: BeanFiles, host: DefinitionHost, loader: ExportLoader): XmlReaderContext {
  return {
    factory: host.factory,
    register(definition, name = files.generateName(definition.beanClass?.name ?? 'bean')) {
      host.override(name, definition);
      return name;
    },
    importClass: (type) => host.importClass(type),
    loadClass: (name, element) => loader.loadClass(name, element as Element),
    expect: (element, attributes, children) =>
      void checkShape(element as Element, { attributes, children, text: true }),
    error: (element, problem) => conflict(element, problem),
  };
}
