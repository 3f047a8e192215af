import type { Class, TypeDescription } from '../types/description.js';
import { decode } from './decode.js';
import { Encoder } from './encoder.js';
import { KnownClasses } from './known-classes.js';

/**
 * Turns values into versioned text and back, for sessions and cache entries. An instance comes back as its class if
 * this codec has learnt that class or has encoded one before. Stored text alone never causes anything to be loaded.
 */
export class Codec {
  readonly #classes = new KnownClasses();
  #learning: Promise<unknown> = Promise.resolve();

  /** Admits every class that the type leads to, through fields, elements, unions and type arguments. */
  learn(type: Class | TypeDescription): Promise<void> {
    // One walk at a time: a second would skip the types that the first has reached and is still loading.
    const learnt = this.#learning.then(() => this.#classes.learn(type));
    this.#learning = learnt.catch(() => undefined);
    return learnt;
  }

  /** Throws `NotSerializableError` for what would not come back the same. `name` begins the path in that error. */
  encode(value: unknown, name = 'value'): string {
    return new Encoder(this.#classes, false).encode(value, name);
  }

  /** Like `encode`, but the order in which properties were set makes no difference. */
  encodeKey(value: unknown, name = 'key'): string {
    return new Encoder(this.#classes, true).encode(value, name);
  }

  /** A new copy of what was encoded. Throws `UnreadableValueError`. */
  decode(text: string): unknown {
    return decode(text, this.#classes);
  }
}
