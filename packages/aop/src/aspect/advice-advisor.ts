import type { MethodInvocation, MethodModel, ParameterModel } from '@vernal/core';
import { awaitedType, formatType } from '@vernal/core/internal';
import { AopConfigError, placeOf } from '../advice-error.js';
import { type Bindings, fits, type PointcutDeclaration } from '../pointcut/compile-pointcut.js';
import { adviceInterceptor, type AdviceKind, type RunAdvice } from './advice-interceptors.js';
import { isInstance, isTestable } from './is-instance.js';
import { type AdvisorSetting, PointcutAdvisor } from './pointcut-advisor.js';

/** One advice method, whether an annotation or XML declared it. */
export interface AdviceDeclaration extends Omit<PointcutDeclaration, 'formals'> {
  readonly kind: AdviceKind;
  readonly method: MethodModel;
  readonly argNames: readonly string[] | undefined;
  /** The parameter that `returning` or `throwing` names. */
  readonly outcome: string | undefined;
  /** The aspect. It is asked on each call, since it may be scoped, or not exist when its targets are woven. */
  aspect(): object;
}

type Formal = Pick<ParameterModel, 'name' | 'type' | 'optional'>;
type Methods = Record<string, (...args: unknown[]) => unknown>;

const JOIN_POINTS = new Set(['JoinPoint', 'ProceedingJoinPoint', 'MethodInvocation']);

export function adviceAdvisor(advice: AdviceDeclaration, setting: AdvisorSetting): PointcutAdvisor {
  const { kind, method: adviceMethod, place } = advice;
  if (adviceMethod.static) throw new AopConfigError(`${place} is static. Advice must be an instance method.`);
  const parameters = parametersOf(adviceMethod, advice.argNames, place);
  const takesCall = takesJoinPoint(advice, parameters);
  if (kind === 'around' && !takesCall)
    throw new AopConfigError(`${place} must take a ProceedingJoinPoint as its first parameter.`);
  if (kind !== 'around' && takesCall && parameters[0] && formatType(parameters[0].type) === 'ProceedingJoinPoint')
    throw new AopConfigError(`${place} takes a ProceedingJoinPoint, which is only for around advice. Use JoinPoint.`);

  const formals = parameters.slice(takesCall ? 1 : 0);
  const bindable = formals.filter(({ name }) => name !== advice.outcome);
  const declaration = { ...advice, formals: new Map(bindable.map(({ name, type }) => [name, type])) };
  const advisor: PointcutAdvisor = new PointcutAdvisor(declaration, setting, (method, { model }, bindings) => {
    if (adviceMethod.result !== 'value') checkResult(advice, method, placeOf(method, model));
    const run = runner(advice, takesCall, formals, bindings);
    return adviceInterceptor(kind, onlyIfItFits(run, outcome, kind, method), adviceMethod.result === 'promise', method);
  });
  const outcome = outcomeParameter(
    advice,
    formals.filter(({ name }) => !advisor.pointcut.bound.includes(name)),
  );
  if (outcome && !isTestable(outcome.type)) {
    throw new AopConfigError(
      `The parameter '${outcome.name}' of ${place} has the type ${formatType(outcome.type)}, which cannot be tested at run time.\n\n` +
        'Declare it as a class, or as unknown.',
    );
  }
  return advisor;
}

export function parametersOf(method: MethodModel, argNames: readonly string[] | undefined, place: string): Formal[] {
  const { parameters } = method;
  if (!argNames) return [...parameters];
  // As in Spring, the join point may be left out of the names.
  const skipped = parameters.length - argNames.length;
  if (skipped !== 0 && skipped !== 1)
    throw new AopConfigError(`${place} has ${parameters.length} parameter(s), but names ${argNames.length}.`);
  return parameters.map((parameter, index) => ({
    ...parameter,
    name: argNames[index - skipped] ?? 'joinPoint',
  }));
}

function takesJoinPoint({ kind, method, outcome, text }: AdviceDeclaration, [first]: readonly Formal[]): boolean {
  if (!first) return !method.described;
  if (first.type.kind === 'object-type') return JOIN_POINTS.has(first.type.name);
  if (first.type.kind !== 'any' && first.type.kind !== 'unreflected') return false;
  // With no type to go by, it is the join point unless something else claims it.
  return kind === 'around' || (first.name !== outcome && !text.split(/[^\p{ID_Continue}$]+/u).includes(first.name));
}

function outcomeParameter({ kind, outcome, place }: AdviceDeclaration, unbound: readonly Formal[]): Formal | undefined {
  const hasOutcome = kind === 'after-returning' || kind === 'after-throwing';
  const parameter = outcome === undefined ? unbound.at(-1) : unbound.find(({ name }) => name === outcome);
  if (outcome !== undefined && !parameter) throw new AopConfigError(`${place} has no parameter '${outcome}'.`);
  const stray = unbound.find((other) => !hasOutcome || other !== parameter);
  if (!stray) return parameter;
  throw new AopConfigError(
    `Nothing gives a value to the parameter '${stray.name}' of ${place}.\n\n` +
      `Name it in the pointcut, as in args(${stray.name}, ..), target(${stray.name}) or @annotation(${stray.name}).`,
  );
}

function checkResult({ kind, method: advice, place }: AdviceDeclaration, method: MethodModel, target: string): void {
  if (advice.result === 'promise' && method.result === 'value') {
    throw new AopConfigError(
      `${place} is async, but it matches the synchronous ${target}, ` +
        (kind === 'around' ? 'which would then return a promise' : 'which cannot wait for it') +
        '.\n\nMake the advice synchronous, make the method async, or narrow the pointcut, ' +
        'as with && execution(async * *(..)).',
    );
  }
  if (advice.result === 'async-iterable' && (kind !== 'around' || method.result !== 'async-iterable'))
    throw new AopConfigError(
      `${place} is a generator, so it can only be around advice on generators, not on ${target}.`,
    );
}

function runner(
  advice: AdviceDeclaration,
  takesCall: boolean,
  formals: readonly Formal[],
  bindings: Bindings,
): RunAdvice {
  const { aspect } = advice;
  const { name } = advice.method;
  if (takesCall && formals.length === 0) return (call) => (aspect() as Methods)[name]!(call);
  const sources = formals.map(
    (formal): RunAdvice => bindings.get(formal.name) ?? ((_: MethodInvocation, outcome: unknown): unknown => outcome),
  );
  if (takesCall) sources.unshift((call) => call);
  return (call, outcome) => (aspect() as Methods)[name]!(...sources.map((source) => source(call, outcome)));
}

/** The declared type of the result or error narrows the advice to the calls that end in one of that type. */
function onlyIfItFits(run: RunAdvice, parameter: Formal | undefined, kind: AdviceKind, method: MethodModel): RunAdvice {
  if (!parameter) return run;
  const declared = kind === 'after-returning' && fits(awaitedType(method.returns), parameter.type);
  return (call, outcome) => {
    const absent = outcome === undefined || outcome === null;
    const accepted = (absent ? parameter.optional : declared) || isInstance(outcome, parameter.type);
    return accepted ? run(call, outcome) : undefined;
  };
}
