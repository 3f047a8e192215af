import type { BeanDefinition } from '../../contracts/bean-definition.js';
import { BeanDefinitionValidationError } from '../errors.js';
import { type BeanRecord, type Container, type Traits, UNBUILT } from '../model.js';
import { traitsOf } from './traits.js';

/** A record whose traits are read when they are first needed, since they may depend on definitions that come later. */
export class LazyBeanRecord implements BeanRecord {
  instance: unknown = UNBUILT;
  product: BeanRecord['product'] = undefined;
  producer: BeanRecord['producer'] = undefined;
  creation: BeanRecord['creation'] = undefined;
  resolved: BeanRecord['resolved'] = undefined;
  advice: BeanRecord['advice'] = undefined;
  innerBeans: BeanRecord['innerBeans'] = undefined;
  removed = false;
  #traits: Traits | 'reading' | undefined;

  constructor(
    public name: string,
    readonly definition: BeanDefinition,
    readonly container: Container,
    readonly sequence: number,
    readonly kind: BeanRecord['kind'] = 'defined',
  ) {}

  get traits(): Traits {
    const known = this.#traits;
    if (typeof known === 'object') return known;
    if (known) throw new BeanDefinitionValidationError(`The bean '${this.name}' is its own factory bean.`);
    this.#traits = 'reading';
    let traits: Traits | undefined;
    try {
      return (traits = traitsOf(this));
    } finally {
      // A fault is not kept: the missing definition may yet be registered.
      this.#traits = traits?.fault ? undefined : traits;
    }
  }

  forgetTraits(): void {
    this.#traits = undefined;
  }
}
