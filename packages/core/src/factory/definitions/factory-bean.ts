import type { BeanDefinition } from '../../contracts/bean-definition.js';
import { findSupertype } from '../../types/match-type.js';
import type { BeanRecord } from '../model.js';
import { LazyBeanRecord } from './bean-record.js';
import { contractId } from './contracts-of.js';
import { findMethod } from './traits.js';

const FACTORY_BEAN = contractId('FactoryBean');

/** A `FactoryBean` is two beans: itself under `&name`, and its product under the name. Undefined for any other bean. */
export function productOf(record: BeanRecord): BeanRecord | undefined {
  if (record.product) return record.product;
  const { type, provides, scope, lazy, location, model } = record.traits;
  let contract = findSupertype(type, FACTORY_BEAN);
  for (let at = 0; !contract && at < provides.length; at++) contract = findSupertype(provides[at]!, FACTORY_BEAN);
  if (!contract) return undefined;

  const { name, container, sequence } = record;
  const { autowireCandidate, defaultCandidate, primary, fallback, order, qualifiers } = record.definition;
  const definition: BeanDefinition = {
    ...{ autowireCandidate, defaultCandidate, primary, fallback, order, qualifiers, scope, location },
    factoryMethodName: 'getObject',
    type: contract.args?.[0],
    // As in Spring it is made on demand, unless only the start can wait for it.
    lazyInit: lazy || !model || findMethod(model, 'getObject')?.result !== 'promise',
  };
  const product = new LazyBeanRecord(name, definition, container, sequence, 'product');
  product.producer = record;
  record.name = `&${name}`;
  return (record.product = product);
}
