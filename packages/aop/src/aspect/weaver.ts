import {
  type AdvisedObject,
  Bean,
  type ClassModel,
  type ConfigurableBeanFactory,
  Order,
  Ordered,
  type PlanReport,
  Priority,
} from '@vernal/core';
import { formatType, identityOf, isAssignable, isInfrastructure } from '@vernal/core/internal';
import { AopConfigError } from '../advice-error.js';
import { toCandidate } from '../pointcut/candidate.js';
import type { Candidate } from '../pointcut/compile-pointcut.js';
import type { Introduction } from './introduction.js';
import type { AdvisorSetting, PointcutAdvisor } from './pointcut-advisor.js';

const weavers = new WeakMap<ConfigurableBeanFactory, Weaver>();

/** Puts the aspects of one bean factory to work, whether annotations or XML declare them. */
export class Weaver {
  readonly #factory: ConfigurableBeanFactory;
  readonly #advisors: PointcutAdvisor[] = [];
  readonly #introduced = new Map<string, Introduction[]>();
  readonly #aspectNames = new Set<string>();
  readonly #faults: Error[] = [];
  readonly #warnings: string[] = [];
  #latest: { object: AdvisedObject; candidate: Candidate } | undefined;
  #unmatchedReported = false;
  #planned = false;

  private constructor(factory: ConfigurableBeanFactory) {
    this.#factory = factory;
    factory.addPlanCheck({ checkPlan: (report) => this.#report(report) });
  }

  static of(factory: ConfigurableBeanFactory): Weaver {
    let weaver = weavers.get(factory);
    if (!weaver) weavers.set(factory, (weaver = new Weaver(factory)));
    return weaver;
  }

  /** Keeps what the step throws for the plan, so that one start reports every fault. */
  attempt(step: () => void): void {
    try {
      step();
    } catch (error) {
      this.#faults.push(error as Error);
    }
  }

  /** Marks a bean as holding advice, and returns the way to reach it. */
  useAspect(name: string): () => object {
    const factory = this.#factory;
    this.#aspectNames.add(name);
    if (factory.describeBean(name).scope !== 'singleton') return () => factory.getBean<object>(name);
    if (factory.containsBeanDefinition(name)) factory.getBeanDefinition(name).early = true;
    let aspect: object | undefined;
    return () => (aspect ??= factory.getBean<object>(name));
  }

  /** The setting for the advisors of an aspect, in the order given or else in the bean's own. */
  settingFor(name: string, given?: number): AdvisorSetting {
    const factory = this.#factory;
    const { type, annotations, model } = factory.describeBean(name);
    const defined = factory.containsBeanDefinition(name) ? factory.getBeanDefinition(name).order : undefined;
    const annotated = annotations.get(Order) ?? model?.annotations.get(Order) ?? annotations.get(Priority);
    const own = isAssignable(type, Ordered) ? () => factory.getBean<Ordered>(name).getOrder() : (defined ?? annotated);
    return {
      order: given ?? own,
      candidateOf: (object) => this.#candidateOf(object),
      warn: (message) => this.#warn(message),
    };
  }

  readonly findClass = (name: string): ClassModel | undefined => {
    for (const bean of this.#factory.getBeanDefinitionNames()) {
      const { model } = this.#factory.describeBean(bean);
      if (model?.name === name) return model;
    }
    return undefined;
  };

  addAdvisor(advisor: PointcutAdvisor): void {
    this.#advisors.push(advisor);
    this.#factory.addAdvisor({
      order: advisor.order,
      appliesTo: (object) => advisor.appliesTo(object) && !this.#aspectNames.has(object.beanName!),
      advise: (method, object) => advisor.advise(method, object),
    });
  }

  addIntroduction(introduction: Introduction): void {
    const factory = this.#factory;
    const names = factory.getBeanDefinitionNames().filter((name) => {
      const bean = factory.describeBean(name);
      if (bean.type.kind !== 'object-type') return false;
      return (
        !this.#aspectNames.has(name) && !(bean.model && isInfrastructure(bean.model)) && introduction.selects(bean)
      );
    });
    if (names.length === 0) {
      this.#warnings.push(`The pattern of ${introduction.source.place} matches no bean: ${introduction.source.text}`);
      return;
    }
    if (this.#introduced.size === 0) {
      factory.addBeanPostProcessor({
        postProcessBeforeInitialization: (bean, name) =>
          this.#introduced.get(name)?.forEach((each) => each.addTo(bean as object, `the bean '${name}'`)),
      });
    }
    for (const name of names) {
      const { scope } = factory.describeBean(name);
      const definition = factory.getBeanDefinition(name);
      // A finished object passes no post-processor.
      if (!definition.beanClass && !definition.factory && definition.factoryMethodName === undefined) continue;
      if (scope === 'session')
        throw new AopConfigError(
          `${introduction.source.place} matches the session bean '${name}', and a session cannot store what it adds.`,
        );
      definition.provides = [...(definition.provides ?? []), introduction.type];
      this.#introduced.set(name, [...(this.#introduced.get(name) ?? []), introduction]);
    }
  }

  /** Warns, once, of each pointcut that has selected nothing. */
  reportUnmatched(warn: (message: string) => void): void {
    if (this.#unmatchedReported) return;
    this.#unmatchedReported = true;
    for (const { matched, declaration } of this.#advisors)
      if (!matched) warn(`The pointcut of ${declaration.place} matches no method: ${declaration.text}`);
  }

  #warn(message: string): void {
    if (this.#planned) this.#factory.logger.warn(message);
    else this.#warnings.push(message);
  }

  #report(report: PlanReport): void {
    for (const fault of this.#faults) report.fault(fault);
    for (const warning of this.#warnings) report.warn(warning);
    this.#planned = true;
    const unmatched = this.#advisors.filter(({ matched }) => !matched);
    if (unmatched.length === 0) return;
    // What a factory returns may yet match, once its actual class is seen. The framework's own count only if named.
    const undecided = this.#factory.getBeanDefinitionNames().some((name) => {
      const { model, annotations, type } = this.#factory.describeBean(name);
      if (model && !annotations.has(Bean)) return false;
      const isNamed = unmatched.some(
        ({ declaration: { text } }) => text.includes(name) || text.includes(formatType(type)),
      );
      return isNamed || !identityOf(type)?.startsWith('@vernal/') || identityOf(type)!.includes('/dist/');
    });
    if (!undecided) this.reportUnmatched((message) => report.warn(message));
  }

  /** Every advisor is asked about one object before any is asked about the next. */
  #candidateOf(object: AdvisedObject): Candidate {
    if (this.#latest?.object === object) return this.#latest.candidate;
    const name = object.beanName!;
    const declared = this.#factory.containsBeanDefinition(name) ? this.#factory.describeBean(name).type : undefined;
    const candidate = toCandidate(
      object,
      declared,
      this.#introduced.get(name)?.map(({ type }) => type),
    );
    this.#latest = { object, candidate };
    return candidate;
  }
}
