import { type ClassModel, reflectClass, type TypeDescription } from '@vernal/core';
import { findSupertype, formatType, identityOf, isAssignable } from '@vernal/core/internal';
import { AopConfigError, placeOf } from '../advice-error.js';
import { matchesType, type Subject } from '../pointcut/match-type-pattern.js';
import { parseTypePattern } from '../pointcut/parse-pointcut.js';
import type { PointcutSource } from '../pointcut/pointcut-error.js';
import type { TypePattern } from '../pointcut/syntax.js';
import { DeclareParents } from './annotations.js';

type Members = Record<string, unknown>;

/** Gives an interface to the objects whose type matches a pattern, by forwarding its members to a delegate. */
export class Introduction {
  readonly source: PointcutSource;
  readonly type: TypeDescription;
  readonly #pattern: TypePattern;
  readonly #implementation: ClassModel;
  readonly #delegate: () => object;
  readonly #methods: readonly string[];
  readonly #fields: readonly string[];

  constructor(source: PointcutSource, type: TypeDescription, implementation: ClassModel, delegate: () => object) {
    const implemented = findSupertype(implementation.type, identityOf(type));
    if (!implemented) {
      throw new AopConfigError(
        `${source.place} introduces ${formatType(type)}, but ${implementation.name} does not say that it implements ` +
          'it. Introductions match by declared type, so they need the compile step or an abstract class.',
      );
    }
    const isPublic = (member: { static?: true; visibility?: string }): boolean => !member.static && !member.visibility;
    this.source = source;
    this.type = implemented;
    this.#pattern = parseTypePattern(source);
    this.#implementation = implementation;
    this.#delegate = delegate;
    this.#methods = implementation.methods
      .filter((method) => isPublic(method) && (implemented.methods?.includes(method.name) ?? true))
      .map(({ name }) => name);
    this.#fields = implementation.fields.filter(isPublic).map(({ name }) => name);
  }

  /** A type that has the interface already keeps its own implementation. */
  selects(subject: Subject): boolean {
    return matchesType(this.#pattern, [subject]) && !isAssignable(subject.type, this.type);
  }

  addTo(target: object, name: string): void {
    const taken = [...this.#methods, ...this.#fields].find((member) => member in target);
    if (taken !== undefined || !Object.isExtensible(target)) {
      throw new AopConfigError(
        `${this.source.place} cannot add the members of ${this.#implementation.name} to ${name}: ` +
          (taken === undefined ? 'it is frozen or sealed.' : `it has a member '${taken}' already.`),
      );
    }
    const delegate = this.#delegate() as Members;
    for (const method of this.#methods) {
      const value = (...args: unknown[]): unknown => Reflect.apply(delegate[method] as () => unknown, delegate, args);
      Object.defineProperty(target, method, { value, writable: true, configurable: true });
    }
    for (const field of this.#fields) {
      Object.defineProperty(target, field, {
        get: () => delegate[field],
        set: (value: unknown) => void (delegate[field] = value),
        configurable: true,
      });
    }
  }
}

export function readIntroductions(aspect: ClassModel): Introduction[] {
  return aspect.annotatedFields.flatMap((field) => {
    const options = field.annotations.get(DeclareParents);
    if (!options) return [];
    const source = { text: options.value, place: `@DeclareParents on ${placeOf(field, aspect)}` };
    return new Introduction(source, field.type, reflectClass(options.defaultImpl), () => new options.defaultImpl());
  });
}
