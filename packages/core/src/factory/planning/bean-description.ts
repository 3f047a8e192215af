import type { BeanInfo } from '../../contracts/configurable-bean-factory.js';
import type { ClassModel } from '../../reflection/class-model.js';
import type { BeanRecord } from '../model.js';
import { dependenciesOf } from './walk-dependencies.js';

/** A record as extensions see it. `model` is its declared class, or the one that it turned out to have. */
export class BeanDescription<M extends ClassModel | undefined> implements BeanInfo {
  readonly name: string;
  readonly type: BeanInfo['type'];
  readonly model: M;
  readonly annotations: BeanInfo['annotations'];
  readonly scope: string;
  readonly location: BeanInfo['location'];
  readonly #record: BeanRecord;

  constructor(record: BeanRecord, model: M) {
    const { traits } = record;
    this.name = record.name;
    this.type = traits.type;
    this.model = model;
    this.annotations = traits.annotations;
    this.scope = traits.scope;
    this.location = traits.location;
    this.#record = record;
  }

  get dependencies(): string[] {
    return dependenciesOf(this.#record).map(({ name }) => name);
  }
}
