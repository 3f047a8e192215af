import { formatType } from '@vernal/core/internal';
import type { Constraint } from '../constraints/constraint.js';
import { BindingResult } from '../result/binding-result.js';
import { formatPath, type PathStep } from '../result/field-path.js';
import { messageCodes, type ObjectError } from '../result/object-error.js';
import { uncheckableError } from '../shape/assert-checkable.js';
import { alternativesOf, expectationOf, type FieldShape, partsOf, type Shape } from '../shape/shape.js';
import type { Access, FieldRules } from './field-rules.js';
import type { BindingLimits } from './limits.js';

/** What a reader returns for a value that it refused. It has recorded why. */
export const FAILED = Symbol('failed');

/** What binding with one member of a union came to. */
interface Attempt {
  readonly value: unknown;
  readonly errors: readonly ObjectError[];
}

/** The state of one call of a binder: where it is in the value, and what it has found wrong. */
export class BindRun {
  readonly path: PathStep[] = [];
  readonly limits: BindingLimits;
  /** Whether the limit of errors is reached, after which readers stop. */
  full = false;
  #errors: ObjectError[] = [];
  readonly #objectName: string;
  readonly #rules: FieldRules | undefined;
  #failedPaths: Set<string> | undefined;
  #choices: Map<unknown, Map<Shape, Attempt>> | undefined;

  constructor(objectName: string, limits: BindingLimits, rules?: FieldRules) {
    this.#objectName = objectName;
    this.limits = limits;
    this.#rules = rules;
  }

  get errorCount(): number {
    return this.#errors.length;
  }

  /** Steps into a container, and gives the place in `path` for its keys. Gives -1, with an error, if that is too deep. */
  descend(): number {
    if (this.path.length < this.limits.maxDepth) return this.path.push('') - 1;
    this.fail('limit', `is nested more than ${this.limits.maxDepth} deep`);
    return -1;
  }

  /** Whether the field, which `path` ends in, may be set. */
  accessTo(field: FieldShape): Access {
    if (field.access === 'computed') return 'none';
    if (!this.#rules) return field.access === 'open' ? 'full' : 'none';
    return this.#ruleOn(field.shape, field.access === 'guarded');
  }

  /** Whether the entry of a map, which `path` ends in, may be set. */
  accessToEntry(value: Shape): Access {
    return this.#rules ? this.#ruleOn(value, false) : 'full';
  }

  #ruleOn(shape: Shape, guarded: boolean): Access {
    const access = this.#rules!.accessTo(this.path, guarded);
    return access === 'partial' && !holdsFields(shape, new Set()) ? 'none' : access;
  }

  fail(code: string, message: string, rejected?: unknown, typeName?: string): typeof FAILED {
    this.#record(code, message, rejected, true, typeName);
    return FAILED;
  }

  mismatch(shape: Shape, rejected: unknown, expected = expectationOf(shape)): typeof FAILED {
    const [only, other] = alternativesOf(shape);
    const typeName = only?.kind === 'scalar' && !other ? formatType(only.type) : undefined;
    return this.fail('typeMismatch', `must be ${expected}`, rejected, typeName);
  }

  /** A value that the type demands is absent. A constraint that says so too has the better message. */
  missing(constraints: readonly Constraint[] = [], rejected?: unknown): typeof FAILED {
    const constraint = constraints.find((candidate) => !candidate.allows(undefined));
    if (!constraint) return this.fail('required', 'is required', rejected);
    this.#record(constraint.name, constraint.message, rejected, true, undefined, constraint);
    return FAILED;
  }

  violate(constraint: Constraint, rejected: unknown): void {
    this.#record(constraint.name, constraint.message, rejected, false, undefined, constraint);
  }

  /** A rule opened a guarded field, whose type was not checked in advance. */
  uncheckable(type: string, reason: string): never {
    throw uncheckableError(`The allowed field ${this.#objectName}.${formatPath(this.path)}`, type, reason);
  }

  /** Whether binding failed at or beneath the current path, or the one so many steps up. For use once binding is over. */
  failedHere(stepsUp = 0): boolean {
    if (this.#errors.length === 0) return false;
    this.#failedPaths ??= new Set(
      this.#errors.flatMap(({ field = '', bindingFailure }) =>
        bindingFailure ? ['', field, ...[...field.matchAll(/[.[]/g)].map(({ index }) => field.slice(0, index))] : [],
      ),
    );
    return this.#failedPaths.has(formatPath(this.path, this.path.length - stepsUp));
  }

  /**
   * Binds the input with the first candidate that takes it, or else keeps the errors of the first. The outcome is
   * remembered, since a recursive union would otherwise read its input once for every combination of choices.
   */
  choose(union: Shape, input: unknown, candidates: readonly Shape[], read: (shape: Shape) => unknown): unknown {
    this.#choices ??= new Map();
    let choices = this.#choices.get(input);
    if (!choices) this.#choices.set(input, (choices = new Map()));
    let choice = choices.get(union);
    if (!choice) {
      const outer = this.#errors;
      for (const candidate of candidates) {
        const errors = (this.#errors = []);
        this.full = false;
        const attempt = { value: read(candidate), errors };
        if (!choice || errors.length === 0) choice = attempt;
        if (errors.length === 0) break;
      }
      this.#errors = outer;
      choices.set(union, choice!);
    }
    this.#errors.push(...choice!.errors);
    this.full = this.#errors.length >= this.limits.maxErrors;
    return choice!.value;
  }

  finish<T>(target: unknown): BindingResult<T> {
    const result = new BindingResult(target as T, this.#objectName, this.limits.maxErrors);
    for (const error of this.#errors) result.addError(error);
    return result;
  }

  #record(
    code: string,
    defaultMessage: string,
    rejectedValue: unknown,
    bindingFailure: boolean,
    typeName?: string,
    constraint?: Constraint,
  ): void {
    if (this.full) return;
    const objectName = this.#objectName;
    const field = formatPath(this.path) || undefined;
    let codes: string[] | undefined;
    this.#errors.push({
      objectName,
      field,
      code,
      // Most errors of a union's attempts are thrown away unread.
      get codes() {
        const chosen = constraint?.messageCode ? [constraint.messageCode] : [];
        return (codes ??= [...chosen, ...messageCodes(code, objectName, field, typeName)]);
      },
      arguments: [field ?? objectName, ...(constraint?.arguments ?? [])],
      defaultMessage,
      rejectedValue,
      bindingFailure,
    });
    this.full = this.#errors.length >= this.limits.maxErrors;
  }
}

/** Whether all that can be set beneath the shape is set through a field or a key, where a rule can be applied to it. */
function holdsFields(shape: Shape, seen: Set<Shape>): boolean {
  if (shape.kind === 'object' || shape.kind === 'map' || seen.has(shape)) return true;
  seen.add(shape);
  const parts = partsOf(shape);
  return parts.length > 0 && parts.every((part) => holdsFields(part, seen));
}
