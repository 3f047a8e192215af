import type { Annotations } from '../../annotations/annotations.js';
import type { FieldModel, MethodModel, ParameterModel } from '../../reflection/class-model.js';
import { Autowired } from '../../stereotypes/injection-annotations.js';
import type { TypeDescription } from '../../types/description.js';
import { formatType } from '../../types/format-type.js';
import type { SourceLocation } from '../../types/location.js';
import type { Row } from '../errors.js';
import type { BeanRecord } from '../model.js';

/** A field or parameter that needs a value. */
export interface InjectionPoint {
  readonly owner: BeanRecord;
  /** Matched against the names of beans when no other rule chooses. */
  readonly name: string | undefined;
  readonly type: TypeDescription;
  readonly optional: boolean;
  readonly annotations: Annotations;
  /** A parameter of a constructor or factory method, for which a collection may be empty. */
  readonly creates: boolean;
  /** Undefined for a parameter of a constructor. */
  readonly member: FieldModel | MethodModel | undefined;
  readonly parameter: ParameterModel | undefined;
}

export function parameterPoint(
  owner: BeanRecord,
  member: MethodModel | undefined,
  parameter: ParameterModel,
  creates: boolean,
): InjectionPoint {
  const { name, type, annotations } = parameter;
  const optional = parameter.optional === true || annotations.get(Autowired)?.required === false;
  return { owner, name, type, optional, annotations, creates, member, parameter };
}

export function fieldPoint(owner: BeanRecord, member: FieldModel): InjectionPoint {
  const { name, type, annotations } = member;
  const optional = member.optional === true;
  return { owner, name, type, optional, annotations, creates: false, member, parameter: undefined };
}

/** The point as it stands in the source, for a report. */
export function pointRow({ owner, member, parameter, type, name }: InjectionPoint): Row {
  const declaration = `${parameter?.name ?? member?.name ?? name}: ${formatType(type)}`;
  const place: SourceLocation | undefined = member ? member.location : owner.traits.model?.constructorLocation;
  if (!parameter) return [place ?? owner.traits.location, declaration];
  const location = place && { file: place.file, line: parameter.line ?? place.line };
  return [location, `${member?.name ?? 'constructor'}(${parameter.index > 0 ? '…, ' : ''}${declaration})`];
}
