import { Annotations } from '../../annotations/annotations.js';
import type { ArgumentValue } from '../../contracts/bean-definition.js';
import { ConversionNotSupportedError, TypeMismatchError } from '../../conversion/conversion-errors.js';
import { messageOf } from '../../errors/vernal-error.js';
import type { MethodModel, ParameterModel } from '../../reflection/class-model.js';
import type { TypeDescription } from '../../types/description.js';
import { formatType } from '../../types/format-type.js';
import { nonNullType } from '../../types/match-type.js';
import { matchBean } from '../definitions/type-index.js';
import {
  BeanCreationError,
  BeanInstantiationError,
  definitionRow,
  report,
  titleOf,
  UnsatisfiedDependencyError,
} from '../errors.js';
import type { BeanRecord, Supply } from '../model.js';
import { parameterPoint, pointRow } from '../resolution/injection-point.js';
import { resolveDependency } from '../resolution/resolve-dependency.js';
import { converted, convertFor } from '../resolution/resolve-text.js';
import { beanOf, resolveValue } from '../resolution/resolve-value.js';
import { ABSENT, faulty } from '../resolution/supplies.js';

/** The constructor or factory method whose parameters are being filled. */
export interface Signature {
  readonly method: MethodModel | undefined;
  readonly parameters: readonly ParameterModel[];
  /** False when there may be more parameters than are known. */
  readonly complete: boolean;
  /** Whether a parameter that the definition leaves out is injected. */
  readonly autowire: boolean;
}

/** Gives each parameter the argument that the definition means for it, or else a bean. */
export function matchArguments(record: BeanRecord, signature: Signature): Supply[] {
  const given = record.definition.constructorArguments;
  if (!given?.length) return signature.parameters.map((parameter) => unassigned(record, signature, parameter));

  const parameters = widen(signature, given);
  if (neededCount(given) > parameters.length) {
    const problem = `${titleOf(record)} is given ${neededCount(given)} arguments, but takes ${parameters.length}.`;
    return [faulty(new BeanCreationError(record.name, report(problem, [definitionRow(record)])))];
  }
  const free = new Set(given);
  const positional = !signature.autowire || given.length === parameters.length;
  const supplies = parameters.map((parameter) => {
    const argument = pick(record, parameter, [...free], positional);
    if (!argument) return unassigned(record, signature, parameter);
    free.delete(argument);
    return assigned(record, signature, parameter, argument);
  });
  const [unused] = free;
  if (!unused || supplies.some(({ fault }) => fault)) return supplies;
  const row = [unused.location ?? record.traits.location, `bean '${record.name}'`] as const;
  return [
    faulty(new UnsatisfiedDependencyError(report(`${titleOf(record)} has no parameter for an argument.`, [row]))),
  ];
}

function neededCount(given: readonly ArgumentValue[]): number {
  return Math.max(given.length, ...given.map(({ index = -1 }) => index + 1));
}

/** Spreads a rest parameter, or the unknown parameters of a class without a description, over the arguments. */
function widen({ parameters, complete }: Signature, given: readonly ArgumentValue[]): readonly ParameterModel[] {
  const last = parameters.at(-1);
  if (complete && !last?.rest) return parameters;
  const known = last?.rest ? parameters.slice(0, -1) : [...parameters];
  const type: TypeDescription = last?.rest && last.type.kind === 'array' ? last.type.element : { kind: 'unreflected' };
  for (let index = known.length; index < neededCount(given); index++)
    known.push({ name: `arg${index}`, type, index, annotations: Annotations.none });
  return known;
}

function pick(
  record: BeanRecord,
  parameter: ParameterModel,
  free: readonly ArgumentValue[],
  positional: boolean,
): ArgumentValue | undefined {
  const type = nonNullType(parameter.type);
  const agreeing = free.filter(
    (argument) =>
      (argument.index ?? parameter.index) === parameter.index &&
      (argument.parameter ?? parameter.name) === parameter.name &&
      (argument.typeName === undefined || isNamed(type, argument.typeName)),
  );
  return (
    agreeing.find(({ index }) => index !== undefined) ??
    agreeing.find(
      (argument) => (argument.parameter ?? argument.typeName) !== undefined || fits(record, argument, type),
    ) ??
    (positional ? agreeing[0] : undefined)
  );
}

function isNamed(type: TypeDescription, typeName: string): boolean {
  if (type.kind === 'unreflected') return true;
  const name = type.kind === 'object-type' ? type.name : formatType(type);
  return typeName.split(/[.#]/).at(-1) === name;
}

/** Whether the argument has the type with no conversion. */
function fits(record: BeanRecord, argument: ArgumentValue, type: TypeDescription): boolean {
  if (type.kind === 'unreflected' || type.kind === 'any' || type.kind === 'unknown') return true;
  switch (argument.kind) {
    case 'text':
      return type.kind === 'string';
    case 'value':
      return argument.value === null
        ? type.kind !== 'number' && type.kind !== 'boolean'
        : typeof argument.value === type.kind;
    case 'list':
      return type.kind === 'array';
    case 'set':
    case 'map':
      return type.kind === 'object-type' && type.name.toLowerCase().endsWith(argument.kind);
    default: {
      const bean = beanOf(record, argument);
      return bean !== undefined && matchBean(bean, type) !== 'none';
    }
  }
}

function assigned(
  record: BeanRecord,
  signature: Signature,
  parameter: ParameterModel,
  argument: ArgumentValue,
): Supply {
  return converted(
    () => resolveValue(record, argument),
    (value) => convertFor(record, value, parameter.type),
    (cause) => {
      const message = report(`${titleOf(record)} cannot take an argument. ${messageOf(cause)}`, [
        [argument.location ?? record.traits.location, `bean '${record.name}'`],
        pointRow(parameterPoint(record, signature.method, parameter, true)),
      ]);
      const misfit = cause instanceof TypeMismatchError || cause instanceof ConversionNotSupportedError;
      return misfit ? new UnsatisfiedDependencyError(message) : new BeanCreationError(record.name, message, { cause });
    },
  );
}

function unassigned(record: BeanRecord, signature: Signature, parameter: ParameterModel): Supply {
  const point = parameterPoint(record, signature.method, parameter, true);
  if (signature.autowire) return resolveDependency(point);
  // Of a class written in JavaScript, nothing says which parameters are optional.
  if (parameter.optional || parameter.rest || parameter.type.kind === 'unreflected') return ABSENT;
  const message = report(
    `${titleOf(record)} is given no argument for its parameter '${parameter.name}'.`,
    [definitionRow(record), pointRow(point)],
    "Add the argument, or set autowire to 'constructor'.",
  );
  const triedArguments = signature.method ?? record.definition.constructorArguments?.length;
  return faulty(triedArguments ? new UnsatisfiedDependencyError(message) : new BeanInstantiationError(message));
}
