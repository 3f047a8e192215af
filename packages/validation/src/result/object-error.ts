import { withoutIndexes } from './field-path.js';

/** One thing that is wrong with a bound object. */
export interface ObjectError {
  readonly objectName: string;
  /** The path of the field, such as `pets[0].name`. Undefined for an error of the object as a whole. */
  readonly field: string | undefined;
  /** `required`, `typeMismatch`, `limit`, `invalid`, a constraint's name, or the code that a validator gave. */
  readonly code: string;
  /** The message codes to try, the most specific first. */
  readonly codes: readonly string[];
  /** The arguments of the message. For an error that binding found, the first is the field's path. */
  readonly arguments: readonly unknown[];
  /** It reads after the field's name, and never repeats the rejected value. */
  readonly defaultMessage: string;
  readonly rejectedValue: unknown;
  /** Whether the value never reached the object, as opposed to having been bound and then found invalid. */
  readonly bindingFailure: boolean;
}

/** One thing that is wrong with a field. */
export interface FieldError extends ObjectError {
  readonly field: string;
}

/** Spring's order: with the object and field, with the field, with the type, and alone. */
export function messageCodes(code: string, objectName: string, field?: string, typeName?: string): string[] {
  if (field === undefined) return [`${code}.${objectName}`, ...(typeName ? [`${code}.${typeName}`] : []), code];
  const bare = withoutIndexes(field);
  const paths = [field, bare].filter(Boolean);
  const suffixes = [
    ...paths.map((path) => `${objectName}.${path}`),
    ...paths,
    bare.slice(bare.lastIndexOf('.') + 1),
    typeName,
  ];
  return [...new Set(suffixes.filter(Boolean).map((suffix) => `${code}.${suffix}`)), code];
}
