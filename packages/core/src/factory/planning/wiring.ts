import type { AnnotationKey } from '../../annotations/annotation.js';
import { VernalError } from '../../errors/vernal-error.js';
import type { ClassModel } from '../../reflection/class-model.js';
import { PostConstruct, PreDestroy, Required } from '../../stereotypes/injection-annotations.js';
import { contractId, contractsOf } from '../definitions/contracts-of.js';
import { findMethod } from '../definitions/traits.js';
import { BeanDefinitionValidationError, definitionRow, report, titleOf } from '../errors.js';
import type { BeanRecord, Injection, Resolved, Wiring } from '../model.js';
import { annotatedInjections, propertyNameOf } from './annotated-injections.js';
import { propertyInjections } from './property-injections.js';
import { recipeOf } from './recipe.js';
import { redirectedMethods } from './redirected-methods.js';

const NONE: readonly never[] = [];
const INITIALIZING_BEAN = contractId('InitializingBean');
export const DISPOSABLE_BEAN = contractId('DisposableBean');

/** The wiring of a bean to which nothing is done. */
export const INERT: Wiring = {
  injections: NONE,
  contracts: new Set(),
  init: NONE,
  destroy: NONE,
  async: false,
  faults: NONE,
};

/** A `@Required` property is given no value. */
class BeanInitializationError extends VernalError {
  constructor(message: string) {
    super('BEAN_PROPERTY_MISSING', message);
  }
}

/** A bean's recipe and wiring, worked out once for as long as the definitions stay the same. */
export function resolvedOf(record: BeanRecord): Resolved {
  const { version } = record.container.registry;
  if (record.resolved?.version === version) return record.resolved;
  const recipe = recipeOf(record);
  const wiring = wiringOf(record, record.traits.model, isConstructed(record));
  return (record.resolved = { version, recipe, wiring, actual: undefined, sound: false });
}

/** Whether the container calls the class's constructor, and so knows the exact class in advance. */
export function isConstructed({ definition }: BeanRecord): boolean {
  return !definition.factory && definition.factoryMethodName === undefined;
}

/** The wiring for the class that a factory turned out to return. */
export function actualWiring(record: BeanRecord, model: ClassModel | undefined): Wiring {
  const actual = (resolvedOf(record).actual ??= new Map<ClassModel | undefined, Wiring>());
  let wiring = actual.get(model);
  if (!wiring) actual.set(model, (wiring = wiringOf(record, model, true)));
  return wiring;
}

function wiringOf(record: BeanRecord, model: ClassModel | undefined, exact: boolean): Wiring {
  if (record.kind === 'product') return INERT;
  const { definition, traits, container } = record;
  const contracts = contractsOf(traits, model);
  const hasMembers = model !== undefined && model.annotatedFields.length + model.annotatedMethods.length > 0;
  const setsProperties =
    definition.properties ?? (definition.autowire === 'byName' || definition.autowire === 'byType');
  const hasCallbacks = contracts.size > 0 || definition.initMethodName || definition.destroyMethodName;
  if (!hasMembers && !setsProperties && !hasCallbacks) return INERT;

  const annotated = hasMembers && container.extensions.annotationConfig ? model : undefined;
  const injections: Injection[] = [];
  if (annotated) {
    const given = new Set(Object.keys(definition.properties ?? {}));
    injections.push(...redirectedMethods(record, annotated), ...annotatedInjections(record, annotated, given));
  }
  if (setsProperties) injections.push(...propertyInjections(record, model, exact));

  const faults = annotated && exact ? missingRequired(record, annotated, injections) : [];
  const init = callbacks(annotated, PostConstruct, faults);
  const destroy = callbacks(annotated, PreDestroy, faults);
  if (contracts.has(INITIALIZING_BEAN)) init.push('afterPropertiesSet');
  if (contracts.has(DISPOSABLE_BEAN)) destroy.push('destroy');
  const checked = exact ? model : undefined;
  addNamed(init, record, definition.initMethodName, checked, faults);
  addNamed(destroy, record, definition.destroyMethodName, checked, faults);

  const async = model !== undefined && init.some((name) => findMethod(model, bare(name))?.result === 'promise');
  return { injections, contracts, init, destroy, async, faults };
}

/** A callback's name without the `?` that makes it optional. */
export function bare(name: string): string {
  return name.endsWith('?') ? name.slice(0, -1) : name;
}

function callbacks(model: ClassModel | undefined, annotation: AnnotationKey, faults: Error[]): string[] {
  const methods = model?.annotatedMethods.filter(({ annotations }) => annotations.has(annotation)) ?? NONE;
  for (const method of methods) {
    if (!method.static && method.parameters.every(({ optional }) => optional)) continue;
    const problem = `@${annotation.annotationName}() needs an instance method with no parameters.`;
    const message = report(problem, [[method.location, `${model!.name}.${method.name}()`]]);
    faults.push(new VernalError('ANNOTATION_MISUSED', message));
  }
  if (annotation !== PreDestroy || methods.length < 2) return methods.map(({ name }) => name);
  // A subclass is taken down before its base class, and each class's methods run as they are written.
  const classes = [...new Set(methods.map(({ declaringClass }) => declaringClass))];
  classes.sort((a, b) => (a.prototype instanceof b ? -1 : 1));
  return classes.flatMap((owner) =>
    methods.filter((method) => method.declaringClass === owner).map(({ name }) => name),
  );
}

/** Adds the method that a definition names, and leaves each method in the list only once. */
function addNamed(
  list: string[],
  record: BeanRecord,
  name: string | undefined,
  model: ClassModel | undefined,
  faults: Error[],
): void {
  if (name && name !== '(inferred)') {
    list.push(name);
    const isMissing =
      model?.described && !(name in model.class.prototype) && !model.fields.some((field) => field.name === name);
    if (isMissing && bare(name) === name) faults.push(missingCallback(record, name));
  }
  const distinct = list.filter((entry, index) => list.findIndex((other) => bare(other) === bare(entry)) === index);
  list.splice(0, list.length, ...distinct);
}

export function missingCallback(record: BeanRecord, name: string): Error {
  const problem = `${titleOf(record)} has no method ${name}(), which its definition names as a lifecycle callback.`;
  return new BeanDefinitionValidationError(report(problem, [definitionRow(record)]));
}

function missingRequired(record: BeanRecord, model: ClassModel, injections: readonly Injection[]): Error[] {
  return [...model.annotatedFields, ...model.annotatedMethods]
    .filter((member) => member.annotations.has(Required))
    .filter((member) => !injections.some(({ name }) => name === propertyNameOf(member)))
    .map((member) => {
      const problem = `${titleOf(record)} requires '${propertyNameOf(member)}', but nothing sets it.`;
      const rows = [[member.location, `@Required() ${member.name}`] as const, definitionRow(record)];
      return new BeanInitializationError(report(problem, rows, 'Set it in the definition, or add @Autowired().'));
    });
}
