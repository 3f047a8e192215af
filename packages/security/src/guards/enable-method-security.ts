import {
  type Annotations,
  type ApplicationEventPublisher,
  type BeanFactoryPostProcessor,
  type ClassModel,
  Component,
  type ConfigurableBeanFactory,
  createAnnotation,
  Import,
  VernalError,
} from '@vernal/core';
import { ADVISOR_ORDER, formatLocation, isSelectable } from '@vernal/core/internal';
import { AuditTrail } from '../audit/audit-trail.js';
import { Authorizer } from '../authorization/authorizer.js';
import { GUARDS, METHOD_SECURITY } from './guard-annotations.js';
import { MethodGuard } from './method-guard.js';

const guardIn = (annotations: Annotations): string | undefined =>
  GUARDS.find((guard) => annotations.has(guard))?.annotationName;

@Component('vernal.methodSecurityPostProcessor')
export class MethodSecurityPostProcessor implements BeanFactoryPostProcessor {
  constructor(private readonly events: ApplicationEventPublisher) {}

  postProcessBeanFactory(factory: ConfigurableBeanFactory): void {
    const authorizer = new Authorizer(factory, new AuditTrail({ events: this.events, logger: factory.logger }));
    factory.claimCapability(METHOD_SECURITY);
    factory.addAdvisor({
      order: ADVISOR_ORDER.guards,
      appliesTo: ({ model }) => [model, ...model.annotatedMethods].some(({ annotations }) => guardIn(annotations)),
      advise: (method, object) =>
        guardIn(method.annotations) || (guardIn(object.model.annotations) && isSelectable(method, object))
          ? new MethodGuard(method, object, authorizer)
          : undefined,
    });
    factory.addPlanCheck({
      checkBean({ model, name }, report) {
        for (const problem of unenforceableGuards(model, name))
          report.fault(new VernalError('GUARD_MISPLACED', problem));
      },
    });
  }
}

/** Finds what a reader would take for guarded, though no call of it passes through the guard. */
function* unenforceableGuards(model: ClassModel, beanName: string): Iterable<string> {
  const at = ({ location }: Pick<ClassModel, 'location'>): string =>
    location ? ` at ${formatLocation(location)}` : '';
  for (const method of model.annotatedMethods) {
    const guard = method.static && guardIn(method.annotations);
    if (guard) yield `@${guard} cannot guard the static method ${model.name}.${method.name}()${at(method)}.`;
  }

  const guard = guardIn(model.annotations);
  if (!guard) return;
  const methods = model.methods.filter((method) => !method.static && !method.visibility);
  if (methods.length > 0 && !methods.some((method) => isSelectable(method, { model, beanName }))) {
    yield `@${guard} on ${model.name}${at(model)} guards nothing, since it skips aspects, post-processors and lifecycle callbacks.`;
  }
  for (const field of model.fields) {
    const callable = field.type.kind === 'function' && !field.static && !field.visibility && !field.parameter;
    if (callable && (field.hasDefault || field.abstract) && !methods.some(({ name }) => name === field.name)) {
      yield `@${guard} on ${model.name} cannot guard the function in the field ${field.name}${at(field)}. Make it a method.`;
    }
  }
}

/** Makes `@PreAuthorize` and the other guards take effect in this context. The starter does so by itself. */
export const EnableMethodSecurity = createAnnotation('EnableMethodSecurity', {
  targets: ['class'],
  value: () => true,
  implies: () => [Import(MethodSecurityPostProcessor)],
});
