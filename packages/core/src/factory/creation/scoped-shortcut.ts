import { messageOf } from '../../errors/vernal-error.js';
import { isPromise } from '../../execution/is-promise.js';
import { asyncBeanError } from '../errors.js';
import type { BeanRecord } from '../model.js';
import { INERT } from '../planning/wiring.js';
import { buildAtOnce, creationFailure } from './creation-job.js';
import { constructorCall, type Maker } from './plain-prototype.js';
import { scopedGetter } from './scoped-beans.js';

/**
 * Gets a scoped bean with no creation job, which would cost a request more than all its routing. The scope is asked
 * directly, and a bean that only needs constructing and post-processing is made directly too.
 */
export function scopedShortcut(record: BeanRecord): Maker {
  const construct = constructorCall(record);
  if (!construct) return scopedGetter(record, () => buildAtOnce(record));
  const { name, container } = record;
  const replace = (bean: unknown, result: unknown): unknown => {
    if (result === bean || !isPromise(result)) return result ?? bean;
    result.catch((error: unknown) => container.logger.error(messageOf(error), { error }));
    throw asyncBeanError(record);
  };
  return scopedGetter(record, () => {
    try {
      const instance = construct();
      const { postProcessors } = container.extensions;
      let bean = instance;
      for (const processor of postProcessors)
        bean = replace(bean, processor.postProcessBeforeInitialization?.(bean, name));
      for (const processor of postProcessors)
        bean = replace(bean, processor.postProcessAfterInitialization?.(bean, name));
      return { bean, instance, wiring: INERT, shared: true };
    } catch (error) {
      throw creationFailure([record], error);
    }
  });
}
