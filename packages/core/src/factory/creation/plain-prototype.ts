import { type BeanRecord, UNBUILT } from '../model.js';
import { INERT, isConstructed, resolvedOf } from '../planning/wiring.js';

export type Maker = () => unknown;

const MAX_DEPTH = 32;

/**
 * A function that makes a prototype with no more than `new`. There is one only where building the bean has no other
 * step, and each argument is a finished singleton or such a prototype.
 */
export function plainMaker(record: BeanRecord, depth = 0): Maker | undefined {
  const { instance, traits, container } = record;
  if (instance !== UNBUILT) return () => instance;
  const untouched = traits.scope === 'prototype' && container.extensions.postProcessors.length === 0;
  return untouched ? constructorCall(record, depth) : undefined;
}

/** The `new` that makes a bean, if nothing follows it but the post-processors. */
export function constructorCall(record: BeanRecord, depth = 0): Maker | undefined {
  if (!isConstructed(record) || depth > MAX_DEPTH) return undefined;
  const { recipe, wiring, sound } = resolvedOf(record);
  const model = record.traits.model!;
  const unadvised = record.advice?.get(model)?.length === 0;
  if (!sound || !unadvised || wiring !== INERT || recipe.before.length > 0) return undefined;

  const makers = recipe.args.map(({ build, needs }) => (build ? undefined : plainMaker(needs[0]!, depth + 1)));
  if (makers.includes(undefined)) return undefined;
  const type = model.class as unknown as new (...args: unknown[]) => unknown;
  const [a, b, c] = makers as [Maker, Maker, Maker];
  switch (makers.length) {
    case 0:
      return () => new type();
    case 1:
      return () => new type(a());
    case 2:
      return () => new type(a(), b());
    case 3:
      return () => new type(a(), b(), c());
    default:
      return () => new type(...makers.map((make) => make!()));
  }
}
