import { setImmediate as nextTurn } from 'node:timers/promises';
import {
  type AdvisedObject,
  type Advisor,
  ApplicationListener,
  type ClassModel,
  EventListener,
  type Logger,
  type MethodInterceptor,
  type MethodModel,
  PostConstruct,
  PreDestroy,
  VernalError,
} from '@vernal/core';
import { ADVISOR_ORDER, currentContext, formatLocation, isAssignable, isSelectable } from '@vernal/core/internal';
import { Async } from './async.js';
import { reportingUnwatched } from './watched-promise.js';
import { inNewThread, type WorkInProgress } from './work-in-progress.js';

/** Moves each `@Async` call to a thread of its own. */
export function dispatchAdvisor(work: WorkInProgress): Advisor {
  return asyncAdvisor(ADVISOR_ORDER.async, (name) => ({
    invoke(invocation) {
      const caller = currentContext();
      const call = nextTurn().then(() => inNewThread(caller, () => invocation.proceed()));
      return work.track(name, call);
    },
  }));
}

/**
 * Logs the failures that no caller awaits. It stands outside every other advisor, since one that awaits the call, as a
 * guard does, would otherwise turn such a failure into an unhandled rejection.
 */
export function supervisionAdvisor(work: WorkInProgress, logger: Logger): Advisor {
  return asyncAdvisor(Number.MIN_SAFE_INTEGER, (name, method, model) => {
    const report = (error: unknown): void => logger.error(`The @Async method ${name} failed.`, { error });
    const detached = isListener(method, model);
    return {
      invoke(invocation) {
        const outcome = work.track(name, Promise.resolve(invocation.proceed()));
        if (!detached) return reportingUnwatched(outcome, report);
        outcome.catch(report);
        return Promise.resolve();
      },
    };
  });
}

/** What is wrong with the class's use of `@Async`. */
export function asyncFaults(model: ClassModel): VernalError[] {
  const fault = (subject: string, place: { location: ClassModel['location'] }, problem: string): VernalError =>
    new VernalError(
      'ANNOTATION_MISUSED',
      `@Async() on ${subject} ${problem}\n\n  ${formatLocation(place.location)}`.trim(),
    );
  const faults = model.annotatedMethods.flatMap((method) => {
    const problem = method.annotations.has(Async) ? problemOf(method) : undefined;
    return problem ? [fault(`${model.name}.${method.name}()`, method, problem)] : [];
  });
  if (
    model.annotations.has(Async) &&
    !model.methods.some((method) => isAsync(method, { model, beanName: undefined }))
  ) {
    faults.push(fault(model.name, model, 'covers nothing: the class has no public method that returns a promise.'));
  }
  return faults;
}

function asyncAdvisor(
  order: number,
  intercept: (name: string, method: MethodModel, model: ClassModel) => MethodInterceptor,
): Advisor {
  return {
    order,
    appliesTo: ({ model }: AdvisedObject) =>
      model.annotations.has(Async) || model.annotatedMethods.some(({ annotations }) => annotations.has(Async)),
    advise: (method, object) =>
      isAsync(method, object) ? intercept(`${object.model.name}.${method.name}()`, method, object.model) : undefined,
  };
}

function isAsync(method: MethodModel, object: AdvisedObject): boolean {
  const selected =
    method.annotations.has(Async) || (object.model.annotations.has(Async) && isSelectable(method, object));
  return selected && problemOf(method) === undefined;
}

function problemOf({ static: isStatic, result, annotations }: MethodModel): string | undefined {
  if (isStatic) return 'has no effect, because the method is static.';
  if (result !== 'promise') return 'needs the method to return a promise. Make it async.';
  if (!annotations.has(PostConstruct) && !annotations.has(PreDestroy)) return undefined;
  return 'has no effect, because the container awaits this method. Call an @Async method from it instead.';
}

function isListener(method: MethodModel, model: ClassModel): boolean {
  if (method.annotations.has(EventListener)) return true;
  return method.name === 'onApplicationEvent' && isAssignable(model.type, ApplicationListener);
}
