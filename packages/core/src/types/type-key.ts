import { VernalError } from '../errors/vernal-error.js';
import type { Class, StoredType, TypeDescription } from './description.js';

declare const carried: unique symbol;

/** A type as a value, made by `typeOf<T>()` or `token<T>()`. */
export type Type<T = unknown> = TypeDescription & { readonly [carried]?: T };

/** Anything that names a type at run time. */
export type TypeKey<T = unknown> = Class<T> | Type<T>;

/** The type `T` as a value, for `getBean(typeOf<Engine>())`. The compile step fills it in. */
export function typeOf<T>(): Type<T>;
export function typeOf(stored?: StoredType): Type {
  if (stored === undefined) {
    throw new VernalError(
      'COMPILE_STEP_MISSING',
      "typeOf<T>() needs Vernal's compile step, and this file was not built with it.\n\n" +
        'Build with `vernal build`, run with `node --import @vernal/compiler/register`, or use token<T>(name).',
    );
  }
  checkFormatVersion(stored.version, 'A call of typeOf<T>()');
  return stored.type;
}

let tokens = 0;

/** Stands for an interface in a program built without the compile step. Every call makes a different token. */
export function token<T>(name: string): Type<T> {
  return { kind: 'object-type', id: `token:${++tokens}#${name}`, name };
}

/** The token of one of this package's interfaces. It has the identity that the compile step gives the interface. */
export function coreToken<T>(name: string): Type<T> {
  return { kind: 'object-type', id: `@vernal/core#${name}`, name };
}

export function checkFormatVersion(version: unknown, subject: string): void {
  if (version === 1) return;
  throw new VernalError(
    'TYPE_FORMAT_UNKNOWN',
    `${subject} was compiled to type format ${String(version)}, and this @vernal/core reads format 1. ` +
      'Upgrade the @vernal packages.',
  );
}
