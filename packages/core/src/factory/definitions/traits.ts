import { Annotations } from '../../annotations/annotations.js';
import type { ClassModel, MethodModel } from '../../reflection/class-model.js';
import { reflectClass, toType } from '../../reflection/reflect-class.js';
import { Component } from '../../stereotypes/component.js';
import { Bean, Lazy, Scope } from '../../stereotypes/definition-annotations.js';
import type { Class, TypeDescription } from '../../types/description.js';
import type { SourceLocation } from '../../types/location.js';
import { awaitedType, nonNullType } from '../../types/match-type.js';
import { BeanCreationError, BeanDefinitionValidationError, NoSuchBeanDefinitionError, report } from '../errors.js';
import type { BeanRecord, Traits } from '../model.js';
import { inferredContracts } from './contracts-of.js';

const UNREFLECTED: TypeDescription = { kind: 'unreflected' };
const NONE: readonly never[] = [];

interface Maker {
  readonly factoryBean?: BeanRecord;
  readonly factoryMethod?: MethodModel | undefined;
  readonly fault?: Error;
}

const BY_CONSTRUCTOR: Maker = {};

/** Reads a definition together with the annotations on its class or factory method. The definition wins. */
export function traitsOf(record: BeanRecord): Traits {
  const { definition } = record;
  const { factoryBean, factoryMethod, fault } = makerOf(record);
  const byMethod = definition.factoryMethodName !== undefined;
  const ownClass = byMethod || !definition.beanClass ? undefined : reflectClass(definition.beanClass);
  const returned = factoryMethod && nonNullType(awaitedType(factoryMethod.returns));
  const type = definition.type ? toType(definition.type) : (ownClass?.type ?? returned ?? UNREFLECTED);
  const declaredClass = ownClass ? undefined : classInScope(type);
  const annotations = (factoryMethod ?? ownClass)?.annotations ?? Annotations.none;
  const model = ownClass ?? (declaredClass && reflectClass(declaredClass));
  return {
    type,
    provides: providedTypes(record, annotations, model),
    model,
    factoryMethod,
    factoryBean,
    annotations,
    scope: definition.scope ?? annotations.get(Scope) ?? 'singleton',
    lazy: definition.lazyInit ?? annotations.get(Lazy) ?? false,
    location: definition.location ?? (factoryMethod ?? ownClass)?.location,
    fault,
  };
}

/** The class behind a type, if it can be reached without importing anything. */
export function classInScope(type: TypeDescription): Class | undefined {
  if (type.kind !== 'object-type' || !type.load || type.id?.startsWith('global#')) return undefined;
  if ((type.load as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === 'AsyncFunction') return undefined;
  const loaded = type.load();
  return typeof loaded === 'function' ? loaded : undefined;
}

/** The name of the bean that a `@Bean` method defines, followed by its aliases. */
export function beanNamesOf(method: MethodModel): readonly string[] {
  const given = method.annotations.get(Bean)?.name ?? NONE;
  return typeof given === 'string' ? [given] : given.length > 0 ? given : [method.name];
}

const methodsByName = new WeakMap<ClassModel, Map<string, MethodModel>>();

export function findMethod(model: ClassModel, name: string, isStatic = false): MethodModel | undefined {
  let methods = methodsByName.get(model);
  if (!methods) {
    methods = new Map(model.methods.map((method) => [method.static ? `static ${method.name}` : method.name, method]));
    methodsByName.set(model, methods);
  }
  return methods.get(isStatic ? `static ${name}` : name);
}

function providedTypes(
  { definition }: BeanRecord,
  annotations: Annotations,
  model: ClassModel | undefined,
): readonly TypeDescription[] {
  const keys = annotations.get(Bean)?.provides ?? model?.annotations.get(Component)?.provides;
  const inferred = model ? inferredContracts(model) : NONE;
  if (!keys && !definition.provides) return inferred;
  return [...[...(definition.provides ?? NONE), ...(keys ?? NONE)].map(toType), ...inferred];
}

function makerOf({ name, definition, container, kind, producer }: BeanRecord): Maker {
  const { beanClass, factory, factoryBeanName, factoryMethodName, location } = definition;
  if (factoryMethodName === undefined) {
    if (kind === 'finished' || ((beanClass ?? factory) && factoryBeanName === undefined)) return BY_CONSTRUCTOR;
    const problem = `The bean '${name}' has no class, factory or factory method.`;
    return { fault: new BeanDefinitionValidationError(at(problem, name, location)) };
  }
  const missing = (holder: string): Maker => {
    const problem = `The bean '${name}' is made by ${factoryMethodName}(), but ${holder}.`;
    return { fault: new BeanCreationError(name, at(problem, name, location)) };
  };

  if (factoryBeanName === undefined && !producer) {
    if (!beanClass) return missing('it names neither a class nor a factory bean');
    const model = reflectClass(beanClass);
    const exists = typeof (beanClass as unknown as Record<string, unknown>)[factoryMethodName] === 'function';
    if (!exists) return missing(`${model.name} has no such static method`);
    return { factoryMethod: findMethod(model, factoryMethodName, true) };
  }

  const factoryBean = producer ?? container.registry.find(factoryBeanName!);
  if (!factoryBean) {
    const problem = `The bean '${name}' is made by the bean '${factoryBeanName}', which does not exist.`;
    return { fault: new NoSuchBeanDefinitionError(at(problem, name, location)) };
  }
  const { model } = factoryBean.traits;
  const factoryMethod = model && findMethod(model, factoryMethodName);
  const isExactClass = model?.described && factoryBean.definition.factoryMethodName === undefined;
  if (isExactClass && !factoryMethod && !model.fields.some((field) => field.name === factoryMethodName))
    return missing(`${model.name} has no such method`);
  return { factoryBean, factoryMethod };
}

function at(problem: string, name: string, location: SourceLocation | undefined): string {
  return report(problem, location ? [[location, `bean '${name}'`]] : []);
}
