import {
  Bean,
  type BeanDefinition,
  BeanDefinitionOverrideError,
  type Class,
  type ClassModel,
  Component,
  type ConfigurableBeanFactory,
  type DeferredImportSelector,
  type Environment,
  Import,
  type MethodModel,
  Order,
  reflectClass,
  VernalError,
} from '@vernal/core';
import { beanNamesOf, containerOf, decapitalize, formatLocation } from '@vernal/core/internal';
import { scanFolder } from '../scan/scan-folder.js';
import type { ScanOptions } from '../scan/scan-options.js';
import { beanMethodDefinition, strayAnnotationFault } from './bean-methods.js';
import { PropertyFiles, resourcePaths, scannedFolders } from './class-resources.js';
import { Conditional } from './conditional.js';
import { ComponentScan, ImportResource, PropertySource } from './configuration-annotations.js';

/** What the reader needs of its context. */
export interface ReaderSettings {
  readonly factory: ConfigurableBeanFactory;
  readonly environment: Environment;
  readonly scanFilter: ((type: Class) => boolean) | undefined;
  loadXml(paths: readonly string[]): Promise<void>;
}

/** A class that may define further beans. An imported one has no name until it is loaded. */
interface Source {
  readonly model: ClassModel;
  name: string | undefined;
}

const CONFIGURING = [Import, ComponentScan, PropertySource, ImportResource];

/**
 * Turns classes into definitions, in Spring's order: first the classes that are registered or scanned, then what they
 * import and their `@Bean` methods, and last the deferred imports, which can therefore back away from all of those.
 */
export class DefinitionReader {
  /** Kept to be reported together with the plan's. */
  readonly faults: Error[] = [];
  readonly #settings: ReaderSettings;
  readonly #propertyFiles: PropertyFiles;
  readonly #classes = new Set<Class>();
  /** The class that has been read for each bean name. */
  readonly #read = new Map<string, Class>();
  readonly #beanMethods = new Set<MethodModel>();
  readonly #overridden = new Set<string>();
  readonly #deferred: DeferredImportSelector[] = [];
  #unparsed: Source[] = [];
  #unloaded: Source[] = [];
  #readVersion = -1;

  constructor(settings: ReaderSettings) {
    this.#settings = settings;
    this.#propertyFiles = new PropertyFiles(settings.environment);
  }

  /** Registers a class, once, if its conditions hold. */
  register(type: Class, imported = false): void {
    const model = this.#admit(type);
    if (!model) return;
    const name = this.#defineClass(model, imported);
    if (name !== undefined && isSource(model)) this.#unparsed.push({ model, name });
  }

  async scan(folder: URL, options: ScanOptions = {}, origin?: Class): Promise<void> {
    const { scanFilter } = this.#settings;
    for (const type of await scanFolder(folder, options, origin))
      if (!scanFilter || scanFilter(type)) this.register(type);
  }

  /** Registers a definition that replaces any of the same name, and that no annotation can replace. */
  override(name: string, definition: BeanDefinition): void {
    const { factory } = this.#settings;
    if (factory.containsBeanDefinition(name)) factory.removeBeanDefinition(name);
    factory.registerBeanDefinition(name, definition);
    this.#overridden.add(name);
  }

  /** Reads every class that has a definition and has not been read, and all that it leads to. */
  async readAll(): Promise<void> {
    do {
      this.#adoptDefinitions();
      await this.#parseRegistered(false);
      for (const source of this.#unloaded.splice(0)) await this.#load(source);
      // XML may have defined classes that come before any deferred import.
      this.#adoptDefinitions();
      if (this.#unparsed.length > 0) continue;
      for (const type of (await this.#deferred.shift()?.selectImports()) ?? []) await this.#import(type, true);
    } while (this.#unparsed.length + this.#deferred.length > 0);
  }

  /** Takes up the classes that were defined directly: by XML, `registerBean` or a post-processor. */
  #adoptDefinitions(): void {
    const { registry } = containerOf(this.#settings.factory);
    if (this.#readVersion === registry.version) return;
    for (const name of registry.names()) {
      const { beanClass, factory, factoryMethodName } = registry.own(name)!.definition;
      if (!beanClass || factory || factoryMethodName !== undefined) continue;
      const known = this.#read.get(name);
      if (known === beanClass || (known && beanClass.prototype instanceof known)) continue;
      this.#read.set(name, beanClass);
      const model = reflectClass(beanClass);
      if (!this.#holds(model)) registry.remove(name);
      else if (isSource(model)) this.#unparsed.push({ model, name });
    }
    this.#readVersion = registry.version;
  }

  async #parseRegistered(immediate: boolean): Promise<void> {
    const orderOf = ({ model }: Source): number => model.annotations.get(Order) ?? Number.MAX_SAFE_INTEGER;
    const sources = this.#unparsed.sort((a, b) => orderOf(a) - orderOf(b));
    this.#unparsed = [];
    for (const source of sources) await this.#parse(source, immediate);
  }

  /** With `immediate`, each class's beans are registered before the next class's conditions are tested. */
  async #parse(source: Source, immediate: boolean): Promise<void> {
    const { model } = source;
    if (model.annotations.has(PropertySource)) await this.#propertyFiles.addFrom(model);
    for (const options of model.annotations.all(ComponentScan)) {
      for (const folder of scannedFolders(model, options)) await this.scan(folder, options, model.class);
      await this.#parseRegistered(immediate);
    }
    for (const imported of model.annotations.all(Import).flat()) {
      if (typeof imported === 'function') await this.#import(imported, immediate);
      else if (typeof imported?.selectImports === 'function') this.#deferred.push(imported);
      else throw notAClass(imported, `@Import on ${model.name} (${formatLocation(model.location)})`);
    }
    if (immediate) await this.#load(source);
    else this.#unloaded.push(source);
  }

  async #import(type: Class, immediate: boolean): Promise<void> {
    const model = this.#admit(type);
    if (model) await this.#parse({ model, name: undefined }, immediate);
  }

  async #load(source: Source): Promise<void> {
    const { model } = source;
    const { factory, environment } = this.#settings;
    const owner = (source.name ??= this.#defineClass(model, true));
    if (owner === undefined) return;
    for (const method of model.annotatedMethods) {
      if (!method.annotations.has(Bean)) {
        const fault = strayAnnotationFault(model, method);
        if (fault) this.faults.push(fault);
        continue;
      }
      // Two configurations that extend one class share its methods.
      if (this.#beanMethods.has(method) || !this.#holds(model, method)) continue;
      this.#beanMethods.add(method);
      const [name, ...aliases] = beanNamesOf(method) as [string, ...string[]];
      this.#define(name, beanMethodDefinition(model, owner, method));
      for (const alias of aliases) factory.registerAlias(name, alias);
    }
    const locations = model.annotations.all(ImportResource).flat();
    if (locations.length > 0)
      await this.#settings.loadXml(locations.flatMap((location) => resourcePaths(model, location, environment)));
  }

  #admit(type: Class): ClassModel | undefined {
    if (typeof type !== 'function') throw notAClass(type, 'register()');
    if (this.#classes.has(type)) return undefined;
    this.#classes.add(type);
    const model = reflectClass(type);
    return this.#holds(model) ? model : undefined;
  }

  #holds(model: ClassModel, method?: MethodModel): boolean {
    const { annotations } = method ?? model;
    if (!annotations.has(Conditional)) return true;
    const { environment, factory: beanFactory } = this.#settings;
    return annotations.all(Conditional).every((condition) => {
      const result: unknown = condition.matches({ environment, beanFactory, model, method });
      if (typeof result === 'boolean') return result;
      const place = formatLocation((method ?? model).location);
      throw new VernalError('CONDITION_INVALID', `A condition on ${model.name} (${place}) must return true or false.`);
    });
  }

  #defineClass(model: ClassModel, imported: boolean): string | undefined {
    const given = model.annotations.list.find(
      ({ key, value }) => key === Component && (value as { name?: string }).name,
    );
    let name = (given?.value as { name: string } | undefined)?.name ?? decapitalize(model.name);
    // A library's class must not clash with an application's that happens to share its name.
    if (imported && !given && this.#settings.factory.containsBeanDefinition(name) && !this.#overridden.has(name))
      name = model.type.id!;
    if (!this.#define(name, { beanClass: model.class })) return undefined;
    this.#read.set(name, model.class);
    return name;
  }

  #define(name: string, definition: BeanDefinition): boolean {
    if (this.#overridden.has(name)) return false;
    try {
      this.#settings.factory.registerBeanDefinition(name, definition);
      return true;
    } catch (error) {
      if (!(error instanceof BeanDefinitionOverrideError)) throw error;
      this.faults.push(error);
      return false;
    }
  }
}

function isSource({ annotations, annotatedMethods }: ClassModel): boolean {
  return annotatedMethods.length > 0 || CONFIGURING.some((key) => annotations.has(key));
}

function notAClass(value: unknown, place: string): VernalError {
  const message = `${place} was given ${String(value)} in place of a class. Is it used before its module has run?`;
  return new VernalError('ILLEGAL_ARGUMENT', message);
}
