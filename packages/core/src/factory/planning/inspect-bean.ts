import type { Annotations } from '../../annotations/annotations.js';
import type { PlanReport } from '../../contracts/configurable-bean-factory.js';
import { VernalError } from '../../errors/vernal-error.js';
import { reflectObject } from '../../interception/reflect-object.js';
import { type AdvisedMethod, planAdvice } from '../../interception/weave.js';
import type { ClassModel } from '../../reflection/class-model.js';
import { Lookup, PostConstruct, PreDestroy, Required } from '../../stereotypes/injection-annotations.js';
import { formatType } from '../../types/format-type.js';
import type { SourceLocation } from '../../types/location.js';
import { definitionRow, report, throwFaults } from '../errors.js';
import type { BeanRecord } from '../model.js';
import { isInjected } from './annotated-injections.js';
import { BeanDescription } from './bean-description.js';
import { bare } from './wiring.js';

const NONE: readonly never[] = [];

/** Checks a bean's class against what has been plugged in, and asks the advisors about it. */
export function inspectBean(record: BeanRecord, model: ClassModel, findings: PlanReport): readonly AdvisedMethod[] {
  const { container } = record;
  const { checks, advisors, annotationConfig } = container.extensions;
  checkCapabilities(record, model, findings);
  if (!annotationConfig) warnOfIgnoredAnnotations(record, model, findings);
  if (checks.length > 0) {
    const bean = new BeanDescription(record, model);
    for (const check of checks) attempt(findings, () => check.checkBean?.(bean, findings));
  }
  return advisors.length === 0 ? NONE : (attempt(findings, () => askAdvisors(record, model)) ?? NONE);
}

/** An object literal has no class whose advice could be remembered. */
export function adviceForLiteral(record: BeanRecord, instance: unknown): readonly AdvisedMethod[] {
  if (record.container.extensions.advisors.length === 0 || typeof instance !== 'object') return NONE;
  return askAdvisors(record, reflectObject(instance!, formatType(record.traits.type)));
}

function askAdvisors(record: BeanRecord, model: ClassModel): readonly AdvisedMethod[] {
  const { initMethodName, destroyMethodName } = record.definition;
  const lifecycleMethods = [initMethodName, destroyMethodName].flatMap((name) => (name ? bare(name) : NONE));
  return planAdvice({ model, beanName: record.name, lifecycleMethods }, record.container.extensions.advisors);
}

/** The advice for an instance that is being created. A class that the plan did not see is inspected now. */
export function adviceFor(record: BeanRecord, model: ClassModel): readonly AdvisedMethod[] {
  const known = record.advice?.get(model);
  if (known) return known;
  const faults: Error[] = [];
  const { logger } = record.container;
  const advice = inspectBean(record, model, {
    fault: (error) => faults.push(error),
    warn: (text) => logger.warn(text),
  });
  throwFaults(faults);
  (record.advice ??= new Map()).set(model, advice);
  return advice;
}

/** Runs the task, and reports what it throws as a fault. */
export function attempt<T>(findings: PlanReport, task: () => T): T | undefined {
  try {
    return task();
  } catch (error) {
    findings.fault(error as Error);
    return undefined;
  }
}

function checkCapabilities(record: BeanRecord, model: ClassModel, findings: PlanReport): void {
  const claimed = record.container.extensions.capabilities;
  const check = ({ list }: Annotations, place: string, location: SourceLocation | undefined): void => {
    for (const { key } of list) {
      const needed = key.options.requires;
      if (!needed || claimed.has(needed)) continue;
      const problem = `@${key.annotationName}() on ${place} would do nothing: it needs ${needed.name}.`;
      const message = report(problem, [[location, `bean '${record.name}'`]], needed.remedy);
      findings.fault(new VernalError('CAPABILITY_MISSING', message));
    }
  };
  check(model.annotations, model.name, model.location);
  for (const { annotations } of model.parameters) check(annotations, model.name, model.constructorLocation);
  for (const field of model.annotatedFields) check(field.annotations, `${model.name}.${field.name}`, field.location);
  for (const method of model.annotatedMethods) {
    for (const { annotations } of [method, ...method.parameters])
      check(annotations, `${model.name}.${method.name}()`, method.location);
  }
}

function warnOfIgnoredAnnotations(record: BeanRecord, model: ClassModel, findings: PlanReport): void {
  const ignored = [...model.annotatedFields, ...model.annotatedMethods].filter(
    (member) =>
      isInjected(member) || [PostConstruct, PreDestroy, Required, Lookup].some((key) => member.annotations.has(key)),
  );
  if (ignored.length === 0) return;
  const problem = `The annotations on ${model.name}'s ${ignored.map(({ name }) => name).join(', ')} are ignored.`;
  findings.warn(report(problem, [definitionRow(record)], 'Add <context:annotation-config/> to the XML.'));
}
