import { type Annotations, type TypeKey, VernalError } from '@vernal/core';
import { formatType, scalarOf, toType, type TypeDescription } from '@vernal/core/internal';
import { ConstraintChecker } from '../constraints/check-constraints.js';
import { type Constraint, constraintsAmong } from '../constraints/constraint.js';
import { readJson } from '../json/read-json.js';
import type { BindingResult } from '../result/binding-result.js';
import { assertApplicable, assertCheckable } from '../shape/assert-checkable.js';
import { type Conversions, describeShape } from '../shape/describe-shape.js';
import { isNullable, type Shape } from '../shape/shape.js';
import { type FormFields, parseForm } from '../text/parse-form.js';
import { FormNode } from '../text/text-node.js';
import { TextReader } from '../text/text-reader.js';
import { BindRun, FAILED } from './bind-run.js';
import { type DataBinder, fieldRulesOf } from './data-binder.js';
import { type BindingLimits, resolveLimits } from './limits.js';

/** Binds untrusted data to one type. Bad input never throws: it gives a result with errors. */
export interface Binder<T> {
  /** Binds a parsed JSON value. `rules` says which fields may be set; call its `validate` to run its validators. */
  bindJson(value: unknown, options?: { readonly rules?: DataBinder | undefined }): BindingResult<T>;
  /** Binds the text of a path variable, a query parameter or a header. */
  bindText(text: string | readonly string[] | undefined): BindingResult<T>;
  /** Binds the fields of a form, such as a `URLSearchParams`. */
  bindForm(fields: FormFields, options?: FormOptions<T>): BindingResult<T>;
  /** Checks the constraints of a value that has the type already. */
  validate(value: T): BindingResult<T>;
}

/** How to bind a form. */
export interface FormOptions<T> {
  /** The object to change. The default is a new one. */
  readonly target?: T | undefined;
  /** Which fields may be set. Call its `validate` to run its validators. */
  readonly rules?: DataBinder | undefined;
  /** Whether a boolean that was left out is an unticked box. The default is true; pass false for a link's query. */
  readonly submitted?: boolean | undefined;
}

/** How to prepare a binder. */
export interface BinderOptions {
  /** The name of the value in errors and message codes. The default is the type's name, in lower camel case. */
  readonly name?: string | undefined;
  readonly limits?: Partial<BindingLimits> | undefined;
}

export interface PrepareOptions extends BinderOptions {
  /** Where the type is declared, for the errors of preparation. */
  readonly place?: string | undefined;
  readonly optional?: boolean | undefined;
  /** Those of the parameter, among which may be constraints. */
  readonly annotations?: Annotations | undefined;
  /** Refuses a type that one name and its values cannot spell. */
  readonly source?: 'text' | undefined;
  readonly conversions?: Conversions | undefined;
}

/** Prepares a binder, once, for a class or a `typeOf<T>()`. It rejects if any part of the type cannot be checked. */
export function createBinder<T>(type: TypeKey<T>, options: BinderOptions = {}): Promise<Binder<T>> {
  return prepareBinder<T>(toType(type), options);
}

export async function prepareBinder<T = unknown>(
  type: TypeDescription,
  options: PrepareOptions = {},
): Promise<PreparedBinder<T>> {
  const typeName = formatType(type);
  const name = options.name ?? (/^\w+$/.test(typeName) ? typeName[0]!.toLowerCase() + typeName.slice(1) : 'target');
  const place = options.place ?? `The binder's target, ${name},`;
  const shape = await describeShape(type, options.conversions);
  const constraints = constraintsAmong(options.annotations?.list ?? []);
  assertCheckable(shape, place, ({ access }) => access === 'open');
  assertApplicable(constraints, shape, place);
  if (options.source === 'text' && shape.kind !== 'any' && !isTextType(type, options.conversions)) {
    throw new VernalError(
      'UNCHECKABLE_TYPE',
      `${place} has the type ${typeName}, which cannot be read from text.\n\n` +
        'Declare a scalar or a list of scalars, register a converter for the type, or bind it as a form or a body.',
    );
  }
  return new PreparedBinder(shape, name, constraints, options.optional === true, resolveLimits(options.limits));
}

/** Whether the values of one name can spell the type: it is a scalar, or a list or union of scalars. */
export function isTextType(type: TypeDescription, conversions?: Conversions): boolean {
  const test = (part: TypeDescription | undefined, inList: boolean): boolean => {
    if (!part) return false;
    if (conversions?.(part) ?? scalarOf(part)) return true;
    if (part.kind === 'union') return part.members.every((member) => test(member, inList));
    if (part.kind === 'null' || part.kind === 'undefined') return true;
    if (inList) return part.kind === 'any' || part.kind === 'unknown';
    if (part.kind === 'array') return test(part.element, true);
    if (part.kind === 'tuple') {
      return part.elements.every((element) => test(element.type, true)) && (!part.rest || test(part.rest, true));
    }
    return part.kind === 'object-type' && /^global#(Readonly)?Set$/.test(part.id ?? '') && test(part.args?.[0], true);
  };
  return test(type, false);
}

export class PreparedBinder<T = unknown> implements Binder<T> {
  readonly #checker: ConstraintChecker;
  readonly #limits: BindingLimits;

  constructor(
    readonly shape: Shape,
    readonly name: string,
    readonly constraints: readonly Constraint[],
    readonly optional: boolean,
    limits: BindingLimits,
  ) {
    this.#checker = new ConstraintChecker(shape, constraints);
    this.#limits = limits;
  }

  bindJson(value: unknown, options?: { readonly rules?: DataBinder | undefined }): BindingResult<T> {
    const run = new BindRun(this.name, this.#limits, fieldRulesOf(options?.rules));
    return this.#finish(value === undefined ? value : readJson(this.shape, value, run), run);
  }

  bindText(text: string | readonly string[] | undefined): BindingResult<T> {
    const run = new BindRun(this.name, this.#limits);
    const { shape } = this;
    if (typeof text === 'string' && text !== '' && shape.kind === 'scalar') {
      return this.#finish(shape.scalar.parse(text) ?? run.mismatch(shape, text), run);
    }
    if (text === undefined || (typeof text !== 'string' && text.length === 0)) return this.#finish(undefined, run);
    const node = new FormNode(typeof text === 'string' ? [text] : [...text]);
    return this.#finish(new TextReader(run, 'parameter').read(shape, node), run);
  }

  bindForm(fields: FormFields, { target, rules, submitted = true }: FormOptions<T> = {}): BindingResult<T> {
    const run = new BindRun(this.name, this.#limits, fieldRulesOf(rules));
    const form = parseForm(fields, run);
    const value = form ? new TextReader(run, submitted ? 'form' : 'query').read(this.shape, form, target) : FAILED;
    return value === FAILED ? run.finish(target) : this.#finish(value, run);
  }

  validate(value: T): BindingResult<T> {
    return this.#finish(value, new BindRun(this.name, this.#limits));
  }

  #finish(read: unknown, run: BindRun): BindingResult<T> {
    let value = read;
    if (value === undefined && !this.optional) value = isNullable(this.shape) ? null : run.missing(this.constraints);
    if (value === FAILED) return run.finish(undefined);
    this.#checker.check(value, run);
    return run.finish(value);
  }
}
