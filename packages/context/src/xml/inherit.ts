import type { Draft, DraftArgument, DraftValue } from './drafts.js';
import { conflict } from './element.js';

/** A child bean with all that it takes from its parent. */
export function inherit(parent: Draft, child: Draft): Draft {
  const properties = new Map(parent.properties);
  for (const [name, value] of child.properties) properties.set(name, mergeValue(properties.get(name), value));
  return {
    ...child,
    class: child.class ?? parent.class,
    inherited: { ...parent.inherited, ...child.inherited },
    qualifiers: [
      ...parent.qualifiers.filter(({ type }) => !child.qualifiers.some((own) => own.type === type)),
      ...child.qualifiers,
    ],
    arguments: mergeArguments(parent.arguments, child.arguments),
    properties,
    lookups: new Map([...parent.lookups, ...child.lookups]),
  };
}

/** An argument with an index or a name replaces the parent's. Any other comes after the parent's. */
function mergeArguments(parent: readonly DraftArgument[], child: readonly DraftArgument[]): DraftArgument[] {
  const merged = new Map<unknown, DraftArgument>();
  for (const argument of [...parent, ...child]) {
    const key = argument.index ?? argument.parameter ?? argument;
    const replaced = merged.get(key);
    merged.set(key, replaced ? { ...argument, value: mergeValue(replaced.value, argument.value) } : argument);
  }
  return [...merged.values()];
}

function mergeValue(parent: DraftValue | undefined, child: DraftValue): DraftValue {
  if (!parent || !('merge' in child) || !child.merge) return child;
  if (parent.kind === child.kind) {
    if ('items' in parent && 'items' in child) return { ...child, items: [...parent.items, ...child.items] };
    if ('entries' in parent && 'entries' in child) return { ...child, entries: [...parent.entries, ...child.entries] };
  }
  throw conflict(child.element, `This <${child.element.name}> cannot be merged with the parent bean's ${parent.kind}.`);
}
