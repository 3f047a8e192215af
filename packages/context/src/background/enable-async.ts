import {
  BeanFactoryPostProcessor,
  Component,
  type ConfigurableBeanFactory,
  createAnnotation,
  Environment,
  Import,
  Lifecycle,
} from '@vernal/core';
import { asyncFaults, dispatchAdvisor, supervisionAdvisor } from './async-advisors.js';
import { ASYNC_EXECUTION } from './async.js';
import { SCHEDULING_PHASE, shutdownPatience } from './shutdown-settings.js';
import { WorkInProgress } from './work-in-progress.js';

@Component({ name: 'vernal.asyncPostProcessor', provides: [BeanFactoryPostProcessor] })
export class AsyncPostProcessor implements BeanFactoryPostProcessor {
  postProcessBeanFactory(factory: ConfigurableBeanFactory): void {
    const logger = factory.logger.named('vernal.async');
    const work = new WorkInProgress(logger, shutdownPatience(factory.getBean(Environment), 'execution'));
    factory.claimCapability(ASYNC_EXECUTION);
    factory.addAdvisor(supervisionAdvisor(work, logger));
    factory.addAdvisor(dispatchAdvisor(work));
    factory.addPlanCheck({
      checkBean: ({ model }, report) => asyncFaults(model).forEach((fault) => report.fault(fault)),
    });
    // Once while the other Lifecycle beans can still serve the calls, and again for calls that those made meanwhile.
    factory.registerSingleton('vernal.asyncDrain', drainAt(SCHEDULING_PHASE - 1, work), Lifecycle);
    factory.registerSingleton('vernal.asyncFinalDrain', drainAt(Number.MIN_SAFE_INTEGER, work), Lifecycle);
  }
}

function drainAt(phase: number, work: WorkInProgress): Lifecycle {
  return { getPhase: () => phase, start: () => undefined, stop: () => work.drain() };
}

/** Makes `@Async` take effect in this context. Boot does so by itself. */
export const EnableAsync = createAnnotation('EnableAsync', {
  targets: ['class'],
  value: () => true,
  implies: () => [Import(AsyncPostProcessor)],
});
