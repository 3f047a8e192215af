import {
  type BeanFactoryPostProcessor,
  type ConfigurableBeanFactory,
  createAnnotation,
  Import,
  type Lifecycle,
  type Logger,
  type MethodInvocation,
} from '@vernal/core';
import { ADVISOR_ORDER } from '@vernal/core/internal';
import { placeOf } from '../advice-error.js';
import { governingAnnotations, isAnnotated, weavableCheck } from '../promise-methods.js';
import { RetryPolicy } from './retry-policy.js';
import { RETRY, Retryable } from './retryable.js';

const KEYS = [Retryable];

/** Enforces `@Retryable`. When the context stops, a call that is waiting to retry fails with its last error. */
export class RetryPostProcessor implements BeanFactoryPostProcessor, Lifecycle {
  readonly #waiting = new Set<() => void>();
  #stopped = false;

  postProcessBeanFactory(factory: ConfigurableBeanFactory): void {
    factory.claimCapability(RETRY);
    factory.addPlanCheck(weavableCheck(KEYS));
    factory.addAdvisor({
      order: ADVISOR_ORDER.retry,
      appliesTo: (object) => isAnnotated(object, KEYS),
      advise: (method, object) => {
        const options = governingAnnotations(method, object, KEYS)?.get(Retryable);
        if (!options) return undefined;
        const place = placeOf(method, object.model);
        const policy = new RetryPolicy(options, place);
        const logger = factory.logger.named('vernal.retry');
        return { invoke: (call) => this.#retry(call, policy, place, logger) };
      },
    });
  }

  start(): void {
    this.#stopped = false;
  }

  stop(): void {
    this.#stopped = true;
    for (const wake of this.#waiting) wake();
  }

  async #retry(call: MethodInvocation, policy: RetryPolicy, place: string, logger: Logger): Promise<unknown> {
    for (let retry = 0; ; retry++) {
      try {
        return await call.proceed();
      } catch (error) {
        if (retry >= policy.maxRetries || this.#stopped || !policy.accepts(error)) throw error;
        const millis = policy.waitBefore(retry);
        logger.debug(`${place} failed, and is tried again in ${millis} ms.`, { error });
        await this.#wait(millis);
        if (this.#stopped) throw error;
      }
    }
  }

  #wait(millis: number): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        this.#waiting.delete(wake);
        resolve();
      };
      const timer = setTimeout(wake, millis);
      this.#waiting.add(wake);
    });
  }
}

/** On a registered class, makes the context enforce `@Retryable`. */
export const EnableRetry = createAnnotation('EnableRetry', {
  targets: ['class'],
  value: () => true,
  implies: () => [Import(RetryPostProcessor)],
});
