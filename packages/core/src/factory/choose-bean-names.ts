import type { ConfigurableBeanFactory } from '../contracts/configurable-bean-factory.js';
import { toType } from '../reflection/reflect-class.js';
import { Qualifier } from '../stereotypes/injection-annotations.js';
import type { TypeKey } from '../types/type-key.js';
import { containerOf } from './default-listable-bean-factory.js';
import { findCandidates, narrow } from './resolution/candidates.js';

/** The beans left for an injection point of this type, name and qualifier: one, unless it is a fault. Creates nothing. */
export function chooseBeanNames(
  factory: ConfigurableBeanFactory,
  type: TypeKey,
  point: { readonly name?: string; readonly qualifier?: string | undefined } = {},
): string[] {
  const container = containerOf(factory);
  const qualifiers = point.qualifier === undefined ? [] : [{ key: Qualifier, value: point.qualifier }];
  const candidates = findCandidates(container, toType(type), qualifiers, () => true);
  return narrow(container, candidates, point.name).map(({ name }) => name);
}
