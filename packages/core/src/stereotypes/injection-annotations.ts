import { type Annotation, createAnnotation } from '../annotations/annotation.js';
import type { TypeKey } from '../types/type-key.js';

const ON_A_POINT = { targets: ['field', 'method', 'parameter'], inherited: false } as const;

/** Injects a field, or calls a method with its parameters injected. A constructor needs no annotation. */
export const Autowired = createAnnotation('Autowired', {
  ...ON_A_POINT,
  value: (options: { required?: boolean } = {}) => ({ required: options.required ?? true }),
});

/** Like `@Autowired()`. Given a class or token, injects that in place of the declared type. */
export const Inject = createAnnotation('Inject', { ...ON_A_POINT, value: (type?: TypeKey) => ({ type }) });

/** Injects by name: the one given, or else the field's or setter's. With no name given, it falls back to the type. */
export const Resource = createAnnotation('Resource', {
  targets: ['field', 'method'],
  inherited: false,
  value: (name?: string | { name: string }) => ({ name: typeof name === 'object' ? name.name : name }),
});

/** Injects text, with `${property:default}` and `#{expression}` resolved, converted to the declared type. */
export const Value = createAnnotation('Value', { ...ON_A_POINT, value: (text: string) => text });

/** Stops the start unless the bean's definition or an injection annotation gives this field or setter a value. */
export const Required = createAnnotation('Required', { targets: ['field', 'method'], value: () => true });

/** Replaces a method with one that returns a bean, found by this name or by the return type, on every call. */
export const Lookup = createAnnotation('Lookup', {
  targets: ['method', 'field'],
  value: (name?: string) => ({ name }),
});

/** Marks a method to call once the bean is wired. It may be `async`. */
export const PostConstruct = createAnnotation('PostConstruct', { targets: ['method'], value: () => true });

/** Marks a method to call when the bean is destroyed. It may be `async`. */
export const PreDestroy = createAnnotation('PreDestroy', { targets: ['method'], value: () => true });

/** A qualifier annotation: on a bean it labels the bean, and on an injection point it asks for that label. */
export type QualifierAnnotation = Annotation<string | undefined, [value?: string]>;

const qualifiers = new WeakSet<object>();

/** Makes a qualifier of your own, used as `@Emergency()` or `@Emergency('value')`. */
export function createQualifier(name: string): QualifierAnnotation {
  const qualifier = createAnnotation<string>(name);
  qualifiers.add(qualifier);
  return qualifier;
}

export function isQualifier(annotation: object): annotation is QualifierAnnotation {
  return qualifiers.has(annotation);
}

/** Narrows an injection point to the beans that have this name or this qualifier. */
export const Qualifier: QualifierAnnotation = createQualifier('Qualifier');
