import type { BeanDefinition, BeanValue } from '../../contracts/bean-definition.js';
import { LazyBeanRecord } from '../definitions/bean-record.js';
import { productOf } from '../definitions/factory-bean.js';
import { titleOf } from '../errors.js';
import type { BeanRecord, Supply } from '../model.js';
import { noBeanNamed } from './resolution-errors.js';
import { resolveText } from './resolve-text.js';
import { beanSupply, combine, constant, faulty } from './supplies.js';

/** Supplies a value that a definition spells out. It is not converted yet. */
export function resolveValue(owner: BeanRecord, value: BeanValue): Supply {
  const all = (values: readonly BeanValue[]): Supply[] => values.map((item) => resolveValue(owner, item));
  switch (value.kind) {
    case 'value':
      return constant(value.value);
    case 'text':
      return resolveText(owner, value.text, 'definition');
    case 'ref':
    case 'bean': {
      const record = beanOf(owner, value);
      if (record) return beanSupply(record, owner);
      const { name } = value as { name: string };
      return faulty(noBeanNamed(name, titleOf(owner), [[value.location ?? owner.traits.location, `ref '${name}'`]]));
    }
    case 'list':
      return combine(all(value.items), (items) => items);
    case 'set':
      return combine(all(value.items), (items) => new Set(items));
    case 'map':
      return combine(
        value.entries.map((entry) => combine(all(entry), (pair) => pair)),
        (entries) => new Map(entries as [unknown, unknown][]),
      );
  }
}

/** The bean that a reference or an inner definition stands for. */
export function beanOf(owner: BeanRecord, value: BeanValue): BeanRecord | undefined {
  if (value.kind === 'bean') return innerBean(owner, value.definition);
  if (value.kind !== 'ref') return undefined;
  const { container } = owner;
  const name = container.extensions.text?.placeholders(value.name, 'definition') ?? value.name;
  return (value.parent ? container.parent : container)?.registry.find(name);
}

function innerBean(owner: BeanRecord, definition: BeanDefinition): BeanRecord {
  const known = (owner.innerBeans ??= new Map<BeanDefinition, BeanRecord>());
  let record = known.get(definition);
  if (!record) {
    const name = `${owner.name}#inner${known.size}`;
    record = new LazyBeanRecord(name, { ...definition, scope: owner.traits.scope }, owner.container, owner.sequence);
    known.set(definition, record);
  }
  return productOf(record) ?? record;
}
