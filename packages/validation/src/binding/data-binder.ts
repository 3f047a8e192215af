import type { Class, Type } from '@vernal/core';
import { isPromise } from '@vernal/core/internal';
import type { BindingResult } from '../result/binding-result.js';
import { FieldRules } from './field-rules.js';

/** Checks an object in code, after its types and constraints have been. */
export interface Validator<T = unknown> {
  /** Whether it can check objects of this class. Without this method it is given every object. */
  supports?(type: Class): boolean;
  /** Reports faults with `errors.rejectValue` and `errors.reject`. A field that failed to bind is undefined. */
  validate(target: T, errors: BindingResult): void | Promise<void>;
}

/** The token of {@link Validator}. */
export const Validator: Type<Validator> = {
  kind: 'object-type',
  id: '@vernal/validation#Validator',
  name: 'Validator',
};

const FIELD_RULES = new WeakMap<DataBinder, FieldRules>();

/** The rules for binding one object, as an `@InitBinder` method sets them. */
export class DataBinder {
  /** The name of the object that is about to be bound. */
  readonly objectName: string;
  #allowed: readonly string[] | undefined;
  #disallowed: readonly string[] = [];
  #required: readonly string[] = [];
  #validators: readonly Validator<never>[] = [];

  constructor(objectName = 'target') {
    this.objectName = objectName;
  }

  /**
   * Binds only these fields, such as `name`, `address.*` or `pets[*].name`. Naming a non-public field, an id or a
   * relation lets it bind; a wildcard never does.
   */
  setAllowedFields(...patterns: string[]): this {
    this.#allowed = patterns;
    FIELD_RULES.set(this, new FieldRules(this.#allowed, this.#disallowed));
    return this;
  }

  /** Never binds these fields, whatever is allowed. */
  setDisallowedFields(...patterns: string[]): this {
    this.#disallowed = patterns;
    FIELD_RULES.set(this, new FieldRules(this.#allowed, this.#disallowed));
    return this;
  }

  /** Demands a value in these fields, even where their type does not. */
  setRequiredFields(...fields: string[]): this {
    this.#required = fields;
    return this;
  }

  /** Adds validators, which run in order. */
  addValidators(...validators: Validator<never>[]): this {
    this.#validators = [...this.#validators, ...validators];
    return this;
  }

  /** Replaces the validators. Constraints are still checked. */
  setValidator(validator: Validator<never>): this {
    this.#validators = [validator];
    return this;
  }

  /** Checks the required fields and runs the validators. It returns a promise only if one of them does. */
  validate(result: BindingResult): void | Promise<void> {
    if (result.target === undefined || result.target === null) return;
    for (const field of this.#required) {
      const blank = (result.getFieldValue(field) ?? '') === '';
      if (blank && !result.hasFieldErrors(field)) result.rejectValue(field, 'required', 'is required', [field]);
    }
    return runValidators(this.#validators, result);
  }
}

export function fieldRulesOf(binder: DataBinder | undefined): FieldRules | undefined {
  return binder && FIELD_RULES.get(binder);
}

function runValidators(validators: readonly Validator<never>[], result: BindingResult): void | Promise<void> {
  // A validator that trips over a field that failed to bind must not turn the client's mistake into the server's.
  const excuse = (error: unknown): void => {
    const incomplete = result.getAllErrors().some(({ bindingFailure }) => bindingFailure);
    if (!incomplete || (error as Error | undefined)?.name !== 'TypeError') throw error;
  };
  const type = ((Object.getPrototypeOf(result.target) as object | null)?.constructor ?? Object) as Class;
  for (const [index, validator] of validators.entries()) {
    if (validator.supports?.(type) === false) continue;
    try {
      const outcome = validator.validate(result.target as never, result);
      if (isPromise(outcome))
        return outcome.catch(excuse).then(() => runValidators(validators.slice(index + 1), result));
    } catch (error) {
      excuse(error);
    }
  }
}
