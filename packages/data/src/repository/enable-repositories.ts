import {
  type BeanFactoryPostProcessor,
  type ConfigurableBeanFactory,
  createAnnotation,
  Import,
  Order,
} from '@vernal/core';
import { MappingError } from '../entity/mapping-errors.js';
import { EntityGraph, NeedsImplementing, REPOSITORIES } from './annotations.js';
import { implementRepository, isQuery } from './implement-repository.js';

/** Gives each repository a concrete class. It runs early, so that other post-processors see that class. */
@Order(-1000)
export class RepositoryPostProcessor implements BeanFactoryPostProcessor {
  async postProcessBeanFactory(factory: ConfigurableBeanFactory): Promise<void> {
    factory.claimCapability(REPOSITORIES);
    const faults: Error[] = [];
    for (const name of factory.getBeanDefinitionNames()) {
      if (!factory.describeBean(name).model?.annotations.has(NeedsImplementing)) continue;
      const definition = factory.getBeanDefinition(name);
      if (!definition.beanClass || definition.factory || definition.factoryMethodName !== undefined) continue;
      const implemented = await implementRepository(definition.beanClass);
      definition.beanClass = implemented.implementation;
      faults.push(...implemented.faults);
    }
    factory.addPlanCheck({
      checkBean({ model }, report) {
        if (model.annotations.has(NeedsImplementing)) return;
        if (model.annotations.has(EntityGraph) || model.annotatedFields.some(isQuery))
          report.fault(new MappingError(`${model.name} has query annotations, but does not extend CrudRepository.`));
      },
      checkPlan(report) {
        // Repositories that reach the same faulty entity each report it.
        for (const fault of new Map(faults.map((each) => [each.message, each])).values()) report.fault(fault);
      },
    });
  }
}

/** On a registered class, makes the context implement the beans that extend `CrudRepository`. */
export const EnableRepositories = createAnnotation('EnableRepositories', {
  targets: ['class'],
  value: () => true,
  implies: () => [Import(RepositoryPostProcessor)],
});
