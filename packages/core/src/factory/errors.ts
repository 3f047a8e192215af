import { messageOf, VernalError } from '../errors/vernal-error.js';
import { formatLocation, type SourceLocation } from '../types/location.js';
import type { BeanRecord } from './model.js';

/** No bean has the name or type that was asked for. */
export class NoSuchBeanDefinitionError extends VernalError {
  constructor(message: string) {
    super('NO_SUCH_BEAN', message);
  }
}

/** Several beans match, and no rule chooses among them. */
export class NoUniqueBeanDefinitionError extends VernalError {
  constructor(
    message: string,
    /** The names of the beans that match. */
    readonly candidates: readonly string[],
  ) {
    super('NO_UNIQUE_BEAN', message);
  }
}

/** A bean was asked for by name, and has another type than the one declared. */
export class BeanNotOfRequiredTypeError extends VernalError {
  constructor(message: string) {
    super('BEAN_NOT_OF_REQUIRED_TYPE', message);
  }
}

/** Beans need each other in a cycle that no field or setter of a singleton breaks. */
export class BeanCurrentlyInCreationError extends VernalError {
  constructor(
    message: string,
    /** The names of the beans on the cycle. */
    readonly path: readonly string[],
  ) {
    super('BEAN_CYCLE', message);
  }
}

/** A bean could not be made. `cause` holds what its own code threw, if anything did. */
export class BeanCreationError extends VernalError {
  constructor(
    readonly beanName: string,
    message: string,
    options?: { cause?: unknown },
  ) {
    super('BEAN_CREATION_FAILED', message, options);
  }
}

/** A definition gives a parameter no value, or one that does not fit. */
export class UnsatisfiedDependencyError extends VernalError {
  constructor(message: string) {
    super('UNSATISFIED_DEPENDENCY', message);
  }
}

/** A definition sets a property that its class does not have, or does not let others write. */
export class NotWritablePropertyError extends VernalError {
  constructor(message: string) {
    super('BEAN_PROPERTY_NOT_WRITABLE', message);
  }
}

/** A definition is incomplete, or names a method that does not exist. */
export class BeanDefinitionValidationError extends VernalError {
  constructor(message: string) {
    super('BEAN_DEFINITION_INVALID', message);
  }
}

/** Two definitions have one name. */
export class BeanDefinitionOverrideError extends VernalError {
  constructor(message: string) {
    super('BEAN_NAME_TAKEN', message);
  }
}

/** A start found several faults. `errors` lists them in order of creation, and `cause` is the first. */
export class ApplicationContextError extends VernalError {
  constructor(readonly errors: readonly Error[]) {
    const reports = errors.map((error, index) => `${index + 1}. ${messageOf(error)}`);
    super('SEVERAL_FAULTS', `The application has ${errors.length} faults.\n\n${reports.join('\n\n')}`, {
      cause: errors[0],
    });
  }
}

/** Throws the one fault as it is, or several together. */
export function throwFaults(faults: readonly Error[]): void {
  if (faults.length > 0) throw faults.length === 1 ? faults[0]! : new ApplicationContextError(faults);
}

/** A row of a report: a place or a heading, and what stands there. */
export type Row = readonly [left: string | SourceLocation | undefined, right: string];

/** Lays out what is wrong, where, and what to do. */
export function report(problem: string, rows: readonly Row[], action?: string): string {
  const cells = rows.map(([left, right]) => [typeof left === 'string' ? left : formatLocation(left), right] as const);
  const width = cells.reduce((widest, [left]) => Math.max(widest, left.length), 0);
  const table = cells.map(([left, right]) => `  ${width > 0 ? left.padEnd(width + 3) : ''}${right}`.trimEnd());
  return [problem, table.join('\n'), action].filter(Boolean).join('\n\n');
}

/** What a message calls a bean: its class, or else its name. */
export function titleOf(record: BeanRecord): string {
  const { model, factoryMethod } = record.traits;
  return model && !factoryMethod ? model.name : `The bean '${record.name}'`;
}

export function definitionRow(record: BeanRecord): Row {
  return [record.traits.location, `bean '${record.name}'`];
}

const MAX_ROWS = 20;

/** Lists beans and where they were defined, under a heading. */
export function beanRows(heading: string, records: readonly BeanRecord[]): Row[] {
  const shown = records.slice(0, MAX_ROWS);
  const width = Math.max(...shown.map(({ name }) => name.length));
  const rows = shown.map(({ name, traits }, index): Row => [
    index === 0 ? heading : '',
    `${name.padEnd(width + 3)}${formatLocation(traits.location)}`,
  ]);
  return records.length > MAX_ROWS ? [...rows, ['', `and ${records.length - MAX_ROWS} more`]] : rows;
}

export function cycleError(cycle: readonly BeanRecord[]): BeanCurrentlyInCreationError {
  const path = [...cycle, cycle[0]!].map(({ name }) => name);
  const message = report(
    `These beans need each other before any of them can exist: ${path.join(' → ')}.`,
    beanRows('cycle', cycle),
    'Move what they share into another bean, mark one injection point @Lazy(), or inject into a field of a singleton.',
  );
  return new BeanCurrentlyInCreationError(message, path);
}

export function asyncBeanError(record: BeanRecord): VernalError {
  const message = report(
    `The bean '${record.name}' is created asynchronously, and does not exist yet.`,
    [definitionRow(record)],
    'Use `await getBeanAsync(…)` or a provider’s getObjectAsync(), or make it a singleton that is not lazy.',
  );
  return new VernalError('BEAN_IS_ASYNC', message);
}

/** A constructor needs arguments, and its definition neither gives any nor autowires them. */
export class BeanInstantiationError extends VernalError {
  constructor(message: string) {
    super('CONSTRUCTOR_ARGUMENTS_MISSING', message);
  }
}
