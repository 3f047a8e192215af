import {
  ApplicationListener,
  EventListener,
  type MethodModel,
  Order,
  type TypeDescription,
  VernalError,
} from '@vernal/core';
import {
  awaitedType,
  type BeanRecord,
  findSupertype,
  formatType,
  identityOf,
  ListenerDelivery,
  messageOf,
  orderOf,
  report,
  toType,
} from '@vernal/core/internal';
import { type EvaluationContext, parseExpression } from '@vernal/expression';

/** One method that hears events. */
export interface Listener {
  readonly record: BeanRecord;
  readonly methodName: string;
  readonly types: readonly TypeDescription[];
  /** The type of the events that it returns, if it is a method whose result is published. */
  readonly returns: TypeDescription | undefined;
  readonly condition: ((event: unknown) => boolean) | undefined;
  readonly deliver: ((callListener: () => Promise<void>, event: unknown) => unknown) | undefined;
  order(): number | undefined;
}

const LISTENER = identityOf(ApplicationListener);
const ANY: TypeDescription = { kind: 'any' };

/** The listener of a bean that has the type `ApplicationListener`, by any of the types given. */
export function interfaceListener(record: BeanRecord, types: readonly TypeDescription[]): Listener | undefined {
  const contract = types.map((type) => findSupertype(type, LISTENER)).find(Boolean);
  if (!contract) return undefined;
  return {
    record,
    methodName: 'onApplicationEvent',
    types: membersOf(contract.args?.[0] ?? ANY),
    returns: undefined,
    condition: undefined,
    deliver: undefined,
    order: () => orderOf(record, record.instance),
  };
}

/** The listener of an `@EventListener` method. Throws if the method could never be called as it is written. */
export function methodListener(
  record: BeanRecord,
  className: string,
  method: MethodModel,
  beans: EvaluationContext,
): Listener {
  const { classes, condition } = method.annotations.get(EventListener)!;
  const misuse = (problem: string, cause?: unknown): VernalError => {
    const message = report(`The listener ${className}.${method.name}() ${problem}`, [
      [method.location, `${method.name}()`],
    ]);
    return new VernalError('ANNOTATION_MISUSED', message, cause === undefined ? undefined : { cause });
  };
  if (method.static) throw misuse('is static.');
  if (method.parameters.length > 1) throw misuse('must take at most one parameter, the event.');
  const [parameter] = method.parameters;
  const types = classes?.length ? classes.map(toType) : parameter ? membersOf(parameter.type) : [];
  if (types.length === 0) throw misuse('names no event. Give it a parameter, or write @EventListener(SomeEvent).');
  const nameless = types.find(
    (type) => identityOf(type) === undefined && !['any', 'unknown', 'object'].includes(type.kind),
  );
  if (nameless?.kind === 'unreflected')
    throw misuse(
      "has a parameter whose type was erased. Use Vernal's compile step, or write @EventListener(SomeEvent).",
    );
  if (nameless) throw misuse(`hears ${formatType(nameless)}, which has no name to match events by.`);

  const order = method.annotations.get(Order);
  let test: Listener['condition'];
  try {
    test = condition === undefined ? undefined : compileCondition(condition, parameter?.name, beans);
  } catch (error) {
    throw misuse(`has a wrong condition. ${messageOf(error)}`, error);
  }
  return {
    record,
    methodName: method.name,
    types,
    returns: awaitedType(method.returns),
    condition: test,
    deliver: method.annotations.get(ListenerDelivery),
    order: () => order,
  };
}

function compileCondition(
  source: string,
  parameter: string | undefined,
  beans: EvaluationContext,
): Listener['condition'] {
  const expression = parseExpression(source);
  const names = ['event', 'a0', 'p0', ...(parameter === undefined ? [] : [parameter])];
  const unknown = expression.references.variables.find(
    (name) => !names.includes(name) && name !== 'root' && name !== 'this',
  );
  if (unknown) throw new VernalError('ANNOTATION_MISUSED', `There is no #${unknown}. The event is #${names.at(-1)}.`);
  return (event) => {
    const variables = Object.fromEntries(names.map((name) => [name, event]));
    const result = expression.getValue({ resolveBean: beans.resolveBean, root: { event, args: [event] }, variables });
    if (typeof result === 'boolean') return result;
    throw new VernalError('CONDITION_INVALID', `The listener condition \`${source}\` must give true or false.`);
  };
}

function membersOf(type: TypeDescription): readonly TypeDescription[] {
  return type.kind === 'union' ? type.members : [type];
}
