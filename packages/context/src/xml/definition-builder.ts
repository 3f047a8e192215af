import {
  ApplicationContext,
  type ArgumentValue,
  type BeanDefinition,
  type BeanFactory,
  type BeanValue,
  type Class,
  type ConfigurableBeanFactory,
  reflectClass,
  token,
  type TypeKey,
} from '@vernal/core';
import { convertValue, toType } from '@vernal/core/internal';
import { defined, type Draft, type DraftValue } from './drafts.js';
import { conflict, type Element } from './element.js';
import { inherit } from './inherit.js';
import type { ExportLoader } from './load-export.js';
import { type BeanFiles, located } from './read-files.js';
import { readUtilProperties } from './util-namespace.js';
import { BeanIsAbstractError } from './xml-errors.js';

const ABSTRACT_BEAN = token('an abstract bean');
const SIMPLE_TYPES = ['string', 'number', 'boolean', 'bigint'] as const;

/** Lets a bean that is read later, perhaps by a child context, name a registered one as its parent. */
const sources = new WeakMap<BeanDefinition, Draft>();

/** Turns drafts into definitions: it merges parents, loads classes and resolves the placeholders in names. */
export class DefinitionBuilder {
  readonly #merged = new Map<Draft, Draft>();
  readonly #building = new Set<Draft>();

  constructor(
    private readonly files: BeanFiles,
    private readonly loader: ExportLoader,
    private readonly factory: ConfigurableBeanFactory,
    private readonly resolvePlaceholders: (text: string) => string,
  ) {}

  async build(name: string): Promise<BeanDefinition> {
    const draft = this.files.drafts.get(name)!;
    const definition = draft.abstract ? abstractDefinition(name, draft) : await this.#definition(draft);
    sources.set(definition, this.#merge(draft));
    return definition;
  }

  resolve<T extends string | undefined>(text: T, element: Element): T {
    return text?.includes('${') ? (located(element, () => this.resolvePlaceholders(text)) as T) : text;
  }

  #merge(draft: Draft): Draft {
    const line = new Set<Draft>();
    let merged: Draft | undefined;
    for (let next: Draft | undefined = draft; next && !(merged = this.#merged.get(next)); next = this.#parentOf(next)) {
      if (line.has(next)) throw conflict(next.element, `This bean is its own ancestor, by parent="${next.parent}".`);
      line.add(next);
    }
    for (const child of [...line].reverse())
      this.#merged.set(child, (merged = merged ? inherit(merged, child) : child));
    return merged!;
  }

  #parentOf(draft: Draft): Draft | undefined {
    const name = this.resolve(draft.parent, draft.element);
    if (name === undefined) return undefined;
    const local = this.files.find(name);
    if (local && local !== draft) return local;
    // A bean whose parent has its own name means the one in the parent context.
    let factory = this.factory;
    let context = factory.getBean(ApplicationContext).parent;
    while (context && !factory.containsBeanDefinition(name)) [factory, context] = [context.beanFactory, context.parent];
    const source = sources.get(located(draft.element, () => factory.getBeanDefinition(name)));
    if (source) return { ...source, parent: undefined };
    throw conflict(draft.element, `The parent '${name}' is not defined in XML, so nothing can be inherited from it.`);
  }

  async #definition(written: Draft): Promise<BeanDefinition> {
    const draft = this.#merge(written);
    const { element, inherited } = draft;
    if (this.#building.has(written)) throw conflict(element, 'This inner bean inherits from a bean that contains it.');
    this.#building.add(written);
    const beanClass = await this.#classOf(draft);
    const typed = beanClass !== undefined && reflectClass(beanClass).described;
    const constructorArguments: ArgumentValue[] = [];
    for (const { value, ...place } of draft.arguments) {
      constructorArguments.push({ ...(await this.#value(value, typed)), ...defined(place) });
    }
    const properties: [string, BeanValue][] = [];
    for (const [name, value] of draft.properties) properties.push([name, await this.#value(value, typed)]);
    this.#building.delete(written);

    return defined({
      ...inherited,
      ...draft.own,
      beanClass,
      scope: this.resolve(inherited.scope, element),
      factoryBeanName: this.resolve(inherited.factoryBeanName, element),
      factoryMethodName: this.resolve(inherited.factoryMethodName, element),
      initMethodName: inherited.initMethodName || undefined,
      autowire: draft.autowire === 'autodetect' ? detectAutowiring(draft, beanClass) : (draft.autowire ?? 'no'),
      qualifiers: draft.qualifiers.length > 0 ? draft.qualifiers : undefined,
      constructorArguments,
      properties: Object.fromEntries(properties),
      location: element.location,
    });
  }

  async #classOf({ class: named, inherited, lookups, element }: Draft): Promise<Class | undefined> {
    if (lookups.size > 0 && inherited.factoryMethodName) {
      throw conflict(element, '<lookup-method> cannot change a bean that a factory method makes.');
    }
    if (inherited.factory) return undefined;
    if (inherited.factoryBeanName) {
      if (inherited.factoryMethodName) return undefined;
      throw conflict(element, "A bean with a 'factory-bean' needs a 'factory-method'.");
    }
    if (!named) throw conflict(element, `A bean needs a 'class', a 'parent' or a 'factory-bean', or abstract="true".`);
    const type = await this.loader.loadClass(this.resolve(named.name, named.element), named.element);
    return lookups.size > 0 ? withLookups(type, lookups, this.factory, element) : type;
  }

  /** `typed` says whether the receiver has declared types, to which the container converts. */
  async #value(value: DraftValue, typed: boolean): Promise<BeanValue> {
    const { element } = value;
    const { location } = element;
    switch (value.kind) {
      case 'null':
        return { kind: 'value', value: null, location };
      case 'text': {
        const text: BeanValue = { kind: 'text', text: value.text, location };
        if (value.type === undefined) return text;
        const type = await this.#textType(value.type, element);
        return derived(text, type, (resolved: unknown) => convertValue(resolved, toType(type)));
      }
      case 'ref':
        if (value.lookIn === 'local' && !this.files.isDefinedIn(element.path, value.name)) {
          throw conflict(element, `No bean '${value.name}' is in this file. Use <ref bean="…"/> for one in another.`);
        }
        return { kind: 'ref', name: this.resolve(value.name, element), parent: value.lookIn === 'parent', location };
      case 'idref':
        return { kind: 'value', value: this.#checkedName(this.resolve(value.name, element), element), location };
      case 'constant':
        return { kind: 'value', value: await this.loader.loadConstant(value.field, element), location };
      case 'properties':
        return this.#utilProperties(element);
      case 'bean': {
        // An inner bean is made with its owner, whatever its scope. Only a prototype is not destroyed with it.
        const { scope, lazyInit, ...definition } = await this.#definition(value.draft);
        if (scope === 'prototype') definition.destroyMethodName = '';
        return { kind: 'bean', definition, location };
      }
      case 'list':
      case 'set': {
        const items: BeanValue[] = [];
        for (const item of value.items) items.push(await this.#value(item, typed));
        return { kind: value.kind, items, location };
      }
      default: {
        const entries: [BeanValue, BeanValue][] = [];
        for (const [key, item] of value.entries)
          entries.push([await this.#value(key, typed), await this.#value(item, typed)]);
        const map: BeanValue = { kind: 'map', entries, location };
        return value.kind === 'props' && !typed ? derived(map, Object, Object.fromEntries) : map;
      }
    }
  }

  async #textType(name: string, element: Element): Promise<TypeKey> {
    const kind = SIMPLE_TYPES.find((simple) => simple === name);
    return kind ? { kind } : this.loader.loadClass(name, element);
  }

  /** What is written in the XML may hold placeholders and expressions. What a file holds is taken as it is. */
  #utilProperties(element: Element): BeanValue {
    const { location } = element;
    const { inline, sources } = readUtilProperties(element, (text) => this.resolve(text, element));
    const entries = sources.flatMap((source) =>
      [...source.keys()].map((key): [BeanValue, BeanValue] => {
        const text = source.getProperty(key)!;
        const value: BeanValue = source === inline ? { kind: 'text', text, location } : { kind: 'value', value: text };
        return [{ kind: 'value', value: key }, value];
      }),
    );
    return derived({ kind: 'map', entries, location }, Object, Object.fromEntries);
  }

  #checkedName(name: string, element: Element): string {
    const { factory } = this;
    factory.addPlanCheck({
      checkPlan(report) {
        if (!factory.containsBean(name)) report.fault(conflict(element, `<idref> names '${name}', which is no bean.`));
      },
    });
    return name;
  }
}

function abstractDefinition(name: string, { element: { location } }: Draft): BeanDefinition {
  const factory = (): never => {
    throw new BeanIsAbstractError(location, name);
  };
  return { factory, type: ABSTRACT_BEAN, lazyInit: true, autowireCandidate: false, location };
}

/** A value that is worked out from another once the container has resolved that one. */
function derived(source: BeanValue, type: TypeKey, factory: (value: never) => unknown): BeanValue {
  const { location } = source;
  return { kind: 'bean', definition: { factory, type, constructorArguments: [source], location }, location };
}

function detectAutowiring({ inherited }: Draft, beanClass: Class | undefined): 'constructor' | 'byType' {
  if (!beanClass) return 'byType';
  const model = reflectClass(beanClass);
  const maker = model.methods.find(({ name }) => name === inherited.factoryMethodName) ?? model;
  return maker.parameters.some(({ optional, rest }) => !optional && !rest) ? 'constructor' : 'byType';
}

function withLookups(type: Class, lookups: Draft['lookups'], factory: BeanFactory, element: Element): Class {
  const model = reflectClass(type);
  const subclass = class extends (type as new (...args: unknown[]) => object) {};
  Object.defineProperty(subclass, 'name', { value: type.name });
  for (const [method, bean] of lookups) {
    const declared = model.methods.find(({ name }) => name === method);
    if (!declared && model.described) throw conflict(element, `${model.name} has no method ${method}() to replace.`);
    const value = (...args: unknown[]): unknown =>
      declared?.result === 'promise' ? factory.getBeanAsync(bean, ...args) : factory.getBean(bean, ...args);
    Object.defineProperty(subclass.prototype, method, { value, writable: true, configurable: true });
  }
  return subclass;
}
