import type { ClassModel, FieldModel, MethodModel } from '../../reflection/class-model.js';
import { Configuration } from '../../stereotypes/component.js';
import { Bean } from '../../stereotypes/definition-annotations.js';
import { Lookup } from '../../stereotypes/injection-annotations.js';
import type { TypeDescription } from '../../types/description.js';
import { awaitedType, identityOf, isPromiseType } from '../../types/match-type.js';
import { beanNamesOf } from '../definitions/traits.js';
import { titleOf } from '../errors.js';
import type { BeanRecord, Injection } from '../model.js';
import { findCandidates, narrow } from '../resolution/candidates.js';
import { type InjectionPoint, pointRow } from '../resolution/injection-point.js';
import { noBeanNamed, noSuchBean, notInjectable, noUniqueBean } from '../resolution/resolution-errors.js';
import { faulty } from '../resolution/supplies.js';

/** The methods that ask the container in place of running: `@Lookup`, and `@Bean` in a `@Configuration`. */
export function redirectedMethods(record: BeanRecord, model: ClassModel): Injection[] {
  const lookups = [...model.annotatedFields, ...model.annotatedMethods]
    .filter(({ annotations }) => annotations.has(Lookup))
    .map((member) => lookup(record, member));
  if (!model.annotations.has(Configuration)) return lookups;
  const beanMethods = model.annotatedMethods.filter((method) => !method.static && method.annotations.has(Bean));
  return [...lookups, ...beanMethods.map((method) => beanMethod(record, method))];
}

function beanMethod(record: BeanRecord, method: MethodModel): Injection {
  const name = beanNamesOf(method)[0]!;
  return redirect(method.name, method.result === 'promise', () => {
    const target = record.container.registry.find(name);
    if (!target) throw noBeanNamed(name, titleOf(record), [[method.location, `${method.name}()`]]);
    return target.producer ?? target;
  });
}

function lookup(owner: BeanRecord, member: FieldModel | MethodModel): Injection {
  const declared = 'parameters' in member ? member : member.type.kind === 'function' ? member.type : undefined;
  const returns: TypeDescription = declared?.returns ?? { kind: 'unreflected' };
  const { annotations } = member;
  const point = { owner, member, annotations, type: awaitedType(returns), optional: false, creates: false };
  const target = lookupTarget({ ...point, name: undefined, parameter: undefined }, annotations.get(Lookup)!.name);
  if (target instanceof Error) return { name: member.name, supplies: [faulty(target)], apply: () => undefined };
  return redirect(member.name, isPromiseType(returns), () => target);
}

function lookupTarget(point: InjectionPoint, name: string | undefined): BeanRecord | Error {
  const { owner, type } = point;
  const { container } = owner;
  if (name !== undefined) return container.registry.find(name) ?? noBeanNamed(name, titleOf(owner), [pointRow(point)]);
  if (identityOf(type) === undefined) return notInjectable(point, type);
  const candidates = findCandidates(container, type, [], () => true);
  const chosen = narrow(container, candidates, undefined);
  if (chosen.length > 1) return noUniqueBean(point, type, chosen);
  return chosen[0] ?? noSuchBean(container, point, type, []);
}

function redirect(name: string, isAsync: boolean, find: () => BeanRecord): Injection {
  const value = (...given: unknown[]): unknown => {
    const target = find();
    const args = target.traits.scope === 'prototype' ? given : undefined;
    return isAsync
      ? target.container.getAsync(target, args).then(({ bean }) => bean)
      : target.container.get(target, args);
  };
  const descriptor = { value, writable: true, configurable: true, enumerable: false };
  return { name, supplies: [], apply: (bean) => void Object.defineProperty(bean, name, descriptor) };
}
