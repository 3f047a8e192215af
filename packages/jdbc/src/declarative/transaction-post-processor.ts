import {
  type AdvisedObject,
  type BeanFactoryPostProcessor,
  type ClassModel,
  type ConfigurableBeanFactory,
  createAnnotation,
  Import,
  type MethodInterceptor,
  type MethodModel,
  type PlanReport,
  type SourceLocation,
} from '@vernal/core';
import { ADVISOR_ORDER, chooseBeanNames, isSelectable, report } from '@vernal/core/internal';
import { TransactionError } from '../errors/transaction-errors.js';
import { PlatformTransactionManager } from '../transaction/transaction-manager.js';
import { rulesOf } from '../transaction/transaction-rules.js';
import { TRANSACTION_MANAGEMENT, Transactional, type TransactionalOptions } from './transactional.js';

interface Settings {
  /** The manager for annotations that name none. */
  manager?: string | undefined;
  order?: number | undefined;
}

const settings = new WeakMap<ConfigurableBeanFactory, Settings>();

/** What a bean file's `<tx:annotation-driven>` says, for the post-processor of the same factory to find. */
export function settingsOf(factory: ConfigurableBeanFactory): Settings {
  if (!settings.has(factory)) settings.set(factory, {});
  return settings.get(factory)!;
}

/** Enforces `@Transactional`. */
export class TransactionPostProcessor implements BeanFactoryPostProcessor {
  postProcessBeanFactory(factory: ConfigurableBeanFactory): void {
    factory.claimCapability(TRANSACTION_MANAGEMENT);
    factory.addPlanCheck({ checkBean: ({ model, name }, plan) => checkPlacement({ model, beanName: name }, plan) });
    factory.addAdvisor({
      order: settingsOf(factory).order ?? ADVISOR_ORDER.transaction,
      appliesTo: ({ model }) => isAnnotated(model),
      advise: (method, object) => {
        const options = method.annotations.get(Transactional) ?? classOptions(method, object);
        return options && method.result === 'promise' ? intercept(factory, options, method, object.model) : undefined;
      },
    });
  }
}

/** On a registered class, makes the context enforce `@Transactional`. It needs a `PlatformTransactionManager` bean. */
export const EnableTransactionManagement = createAnnotation('EnableTransactionManagement', {
  targets: ['class'],
  value: () => true,
  implies: () => [Import(TransactionPostProcessor)],
});

function isAnnotated(model: ClassModel): boolean {
  return (
    model.annotations.has(Transactional) ||
    model.annotatedMethods.some(({ annotations }) => annotations.has(Transactional))
  );
}

function classOptions(method: MethodModel, object: AdvisedObject): TransactionalOptions | undefined {
  return isSelectable(method, object) ? object.model.annotations.get(Transactional) : undefined;
}

function intercept(
  factory: ConfigurableBeanFactory,
  { transactionManager = settingsOf(factory).manager, ...options }: TransactionalOptions,
  method: MethodModel,
  model: ClassModel,
): MethodInterceptor {
  const definition = Object.freeze({ name: `${model.name}.${method.name}`, ...options });
  rulesOf(definition);
  const managerName = chooseManager(factory, transactionManager, model);
  let manager: PlatformTransactionManager | undefined;
  return {
    invoke(call) {
      const work = (): unknown => call.proceed();
      if (manager) return manager.execute(definition, work);
      return factory
        .getBeanAsync<PlatformTransactionManager>(managerName)
        .then((found) => (manager = found).execute(definition, work));
    },
  };
}

function chooseManager(factory: ConfigurableBeanFactory, qualifier: string | undefined, model: ClassModel): string {
  const names = chooseBeanNames(factory, PlatformTransactionManager, { name: 'transactionManager', qualifier });
  if (names.length === 1) return names[0]!;
  const known = names.length > 0 ? names : factory.getBeanNamesForType(PlatformTransactionManager);
  const problem =
    names.length > 1
      ? `${names.length} transaction managers match`
      : `there is no transaction manager${qualifier === undefined ? '' : ` '${qualifier}'`}`;
  throw new TransactionError(
    'NO_TRANSACTION_MANAGER',
    report(
      `${model.name} has @Transactional(), but ${problem}.`,
      [[model.location, `class ${model.name}`], ...(known.length > 0 ? [['managers', known.join(', ')] as const] : [])],
      known.length > 0
        ? `Choose one with @Transactional('${known[0]}'), or mark one @Primary().`
        : 'Define a DataSourceTransactionManager bean.',
    ),
  );
}

/** Stops the start where the annotation would do nothing. */
function checkPlacement(object: AdvisedObject, plan: PlanReport): void {
  const { model } = object;
  const refuse = (subject: string, location: SourceLocation | undefined, problem: string, action: string): void =>
    plan.fault(
      new TransactionError(
        'ANNOTATION_MISUSED',
        report(`@Transactional() on ${subject} ${problem}.`, [[location, subject]], action),
      ),
    );
  for (const { annotations, name, location, result, static: isStatic } of model.annotatedMethods) {
    if (!annotations.has(Transactional)) continue;
    const subject = `${model.name}.${name}()`;
    if (isStatic) refuse(subject, location, 'would do nothing, since it is static', 'Make it an instance method.');
    else if (result !== 'promise')
      refuse(subject, location, 'needs a method that returns a promise', 'Make it an async method.');
  }
  for (const { annotations, name, location } of model.annotatedFields) {
    // A repository implements an abstract property as a method, with the property's annotations.
    if (annotations.has(Transactional) && !model.methods.some((method) => method.name === name)) {
      refuse(`${model.name}.${name}`, location, 'would do nothing, since it is a property', 'Make it an async method.');
    }
  }
  if (
    model.annotations.has(Transactional) &&
    !model.methods.some((method) => method.result === 'promise' && isSelectable(method, object))
  ) {
    refuse(
      model.name,
      model.location,
      'would do nothing, since no public method returns a promise',
      'Make its methods async.',
    );
  }
}
