import { type ConfigurableBeanFactory, typeOf, VernalError } from '@vernal/core';
import { findSupertype, formatType, identityOf, isPromiseType, type Scalar } from '@vernal/core/internal';
import type { Conversions } from '@vernal/validation/internal';
import { isFileType } from './known-types.js';

/** A bean that reads a type of your own from a path, query, header, cookie or form. Implement `Converter<string, T>`. */
export interface Converter<S extends string, T> {
  /** Throw, or return undefined, to refuse the text. */
  convert(source: S): T | undefined;
}

/** The token of {@link Converter}. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- `any` is the raw type, which matches every converter
export const Converter = typeOf<Converter<any, any>>();

const isUpload = (value: unknown): boolean => typeof value === 'object' && value !== null && 'transferTo' in value;
const FILE: Scalar = { expected: 'a file', is: isUpload, parse: () => undefined };

/** The converters of the factories, the first of which wins. No converter is created until text needs it. */
export function findConversions(factories: readonly ConfigurableBeanFactory[]): Conversions {
  const scalars = new Map<string | undefined, Scalar>();
  for (const factory of factories.toReversed()) {
    for (const name of factory.getBeanNamesForType(Converter)) {
      const target = findSupertype(factory.describeBean(name).type, identityOf(Converter))?.args?.[1];
      if (!target || identityOf(target) === undefined || isPromiseType(target) || /array|tuple/.test(target.kind)) {
        throw new VernalError(
          'CONVERTER_INVALID',
          `The converter '${name}' must implement Converter<string, T> for a named type T, and cannot be asynchronous.`,
        );
      }
      scalars.set(identityOf(target), {
        expected: `a valid ${formatType(target)}`,
        is: (value) => typeof value !== 'string' && !isUpload(value),
        parse: (text) => {
          const converter = factory.getBean<Converter<string, unknown>>(name);
          try {
            return converter.convert(text);
          } catch {
            return undefined;
          }
        },
      });
    }
  }
  return (type) => (type.kind === 'object-type' && isFileType(type) ? FILE : scalars.get(identityOf(type)));
}
