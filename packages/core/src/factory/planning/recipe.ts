import type { ClassModel } from '../../reflection/class-model.js';
import { Configuration } from '../../stereotypes/component.js';
import { Bean, DependsOn } from '../../stereotypes/definition-annotations.js';
import { Lookup } from '../../stereotypes/injection-annotations.js';
import { beanNamesOf, findMethod } from '../definitions/traits.js';
import { BeanCreationError, BeanDefinitionValidationError, definitionRow, report, titleOf } from '../errors.js';
import type { BeanRecord, Recipe, Supply } from '../model.js';
import { noBeanNamed } from '../resolution/resolution-errors.js';
import { faulty } from '../resolution/supplies.js';
import { matchArguments, type Signature } from './match-arguments.js';

type Callable = (...args: unknown[]) => unknown;
type Constructor = new (...args: unknown[]) => unknown;

const NONE: readonly never[] = [];

/** Works out how to get a bean's raw instance: what must exist first, the arguments, and what to call. */
export function recipeOf(record: BeanRecord): Recipe {
  const { definition, traits } = record;
  if (traits.fault) return { before: [faulty(traits.fault)], args: NONE, make: () => undefined, async: false };
  const before = prerequisites(record);
  const { factory, factoryMethodName, autowire = 'constructor' } = definition;

  if (factory) {
    const args = matchArguments(record, { method: undefined, parameters: NONE, complete: false, autowire: false });
    const async = (factory as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === 'AsyncFunction';
    return { before, args, make: (values) => (factory as Callable)(...values), async };
  }

  if (factoryMethodName !== undefined) {
    const method = traits.factoryMethod;
    const parameters = method?.parameters ?? NONE;
    const signature = {
      method,
      parameters,
      complete: method?.described ?? false,
      autowire: autowire === 'constructor',
    };
    const call = (values: unknown[], factoryBean: unknown): unknown =>
      callFactoryMethod(record, traits.factoryBean ? factoryBean : definition.beanClass, values);
    return { before, ...withArguments(record, signature, call), async: method?.result === 'promise' };
  }

  const model = traits.model!;
  const type = model.class as unknown as Constructor;
  const signature = {
    method: undefined,
    parameters: model.parameters,
    complete: model.described,
    autowire: autowire === 'constructor' || (record.container.extensions.annotationConfig && model.described),
  };
  const { args, make } = withArguments(record, signature, (values) => new type(...values));
  const unbuildable = model.abstract && !hasLookups(model);
  return { before: unbuildable ? [faulty(abstractClass(record))] : before, args, make, async: false };
}

/** An injected rest parameter receives its array spread. */
function withArguments(record: BeanRecord, signature: Signature, call: Recipe['make']): Pick<Recipe, 'args' | 'make'> {
  const args = matchArguments(record, signature);
  const { parameters } = signature;
  if (!parameters.at(-1)?.rest || record.definition.constructorArguments?.length) return { args, make: call };
  const spread = (values: unknown[]): unknown[] =>
    values.flatMap((value, index) => (index === parameters.length - 1 ? (value ?? NONE) : [value]));
  return { args, make: (values, factoryBean) => call(spread(values), factoryBean) };
}

function callFactoryMethod(record: BeanRecord, holder: unknown, values: unknown[]): unknown {
  const name = record.definition.factoryMethodName!;
  // A configuration's own copy of a @Bean method asks the container, so the container calls the class's.
  const isRedirected = record.traits.factoryMethod?.annotations.has(Bean) && typeof holder === 'object';
  const source = (isRedirected ? Object.getPrototypeOf(holder) : holder) as Record<string, unknown> | null;
  const method = source?.[name];
  if (typeof method === 'function') return Reflect.apply(method, holder, values);
  const problem = `The bean '${record.name}' is made by ${name}(), but its factory bean has no such method.`;
  throw new BeanCreationError(record.name, report(problem, [definitionRow(record)]));
}

/** The beans named by `@DependsOn`, and the singletons whose `@Bean` methods this one calls. */
function prerequisites(record: BeanRecord): readonly Supply[] {
  const { definition, traits, container } = record;
  const names = definition.dependsOn ?? traits.annotations.get(DependsOn) ?? NONE;
  const calls = traits.factoryMethod?.calls ?? NONE;
  if (names.length === 0 && calls.length === 0) return NONE;

  const supplies = names.map((name): Supply => {
    const needed = container.registry.find(name);
    return needed ? { needs: [needed] } : faulty(noBeanNamed(name, titleOf(record), [definitionRow(record)]));
  });
  const configuration = traits.factoryBean?.traits.model;
  if (!configuration?.annotations.has(Configuration)) return supplies;
  for (const call of calls) {
    const method = findMethod(configuration, call);
    const called = method?.annotations.has(Bean) ? container.registry.find(beanNamesOf(method)[0]!) : undefined;
    if (called?.traits.scope === 'singleton') supplies.push({ needs: [called.producer ?? called] });
  }
  return supplies;
}

function hasLookups({ annotatedFields, annotatedMethods }: ClassModel): boolean {
  return [...annotatedFields, ...annotatedMethods].some(({ annotations }) => annotations.has(Lookup));
}

function abstractClass(record: BeanRecord): Error {
  const message = report(
    `${titleOf(record)} is abstract, so it cannot be a bean.`,
    [definitionRow(record)],
    'Move the annotation to a class that extends it. An abstract repository needs @vernal/data to be switched on.',
  );
  return new BeanDefinitionValidationError(message);
}
