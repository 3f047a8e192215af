import type {
  Class,
  FieldDescription,
  MethodDescription,
  ParameterDescription,
  TypeDescription,
} from '../types/description.js';
import type { Annotated, ClassRecord } from '../annotations/annotation-store.js';
import { DataSize } from '../conversion/data-size.js';
import { Duration } from '../conversion/duration.js';

/** Turns the class that `emitDecoratorMetadata` recorded into a type. */
export type TypeOfClass = (type: Class) => TypeDescription;

const UNREFLECTED: TypeDescription = { kind: 'unreflected' };

const builtIn = (name: string, type: Class, home = 'global'): TypeDescription => ({
  kind: 'object-type',
  id: `${home}#${name}`,
  name,
  load: () => type,
});

/** The types of the classes that the language and this package provide. `Object` is what plain `tsc` writes for an interface. */
export const BUILT_IN_TYPES: ReadonlyMap<unknown, TypeDescription> = new Map<unknown, TypeDescription>([
  [String, { kind: 'string' }],
  [Number, { kind: 'number' }],
  [Boolean, { kind: 'boolean' }],
  [BigInt, { kind: 'bigint' }],
  [Symbol, { kind: 'symbol' }],
  [Function, { kind: 'function' }],
  [Object, UNREFLECTED],
  [Duration, builtIn('Duration', Duration, '@vernal/core')],
  [DataSize, builtIn('DataSize', DataSize, '@vernal/core')],
  [Array, { kind: 'array', element: UNREFLECTED }],
  ...Object.entries({ Date, Map, Set, Promise, RegExp, URL, Error, Buffer, Uint8Array, AbortSignal }).map(
    ([name, type]): [unknown, TypeDescription] => [type, builtIn(name, type as Class)],
  ),
  // This package is built without the compile step, so its value classes need their identities given.
  ...Object.entries({ Duration, DataSize }).map(([name, type]): [unknown, TypeDescription] => [
    type,
    { kind: 'object-type', id: `@vernal/core#${name}`, name, load: () => type as unknown as Class },
  ]),
]);

/** Describes a class that the compile step never saw, from its prototype and from what plain `tsc` recorded. */
export class ErasedTypes {
  readonly #class: Class;
  readonly #record: ClassRecord | undefined;
  readonly #typeOfClass: TypeOfClass;

  constructor(type: Class, record: ClassRecord | undefined, typeOfClass: TypeOfClass) {
    this.#class = type;
    this.#record = record;
    this.#typeOfClass = typeOfClass;
  }

  /** Undefined when the class seems to have no constructor of its own. */
  constructorParameters(): ParameterDescription[] | undefined {
    const recorded = Reflect.getOwnMetadata('design:paramtypes', this.#class) as unknown[] | undefined;
    if (!recorded && this.#class.length === 0 && !this.#record?.parameters.length) return undefined;
    return this.#parameters(recorded, this.#class.length, this.#record);
  }

  members(): { fields: FieldDescription[]; methods: MethodDescription[] } {
    const fields: FieldDescription[] = [];
    const methods: MethodDescription[] = [];
    const collect = (holder: object, names: Iterable<string>, annotated: Map<string, Annotated> | undefined): void => {
      const modifiers = holder === this.#class ? ({ static: true } as const) : {};
      for (const name of names) {
        if (name === 'constructor') continue;
        const read = (key: string): unknown => Reflect.getOwnMetadata(key, holder, name);
        const property = Object.getOwnPropertyDescriptor(holder, name);
        if (typeof property?.value === 'function') {
          const recorded = read('design:paramtypes') as unknown[] | undefined;
          const parameters = this.#parameters(recorded, (property.value as () => void).length, annotated?.get(name));
          methods.push({ name, parameters, returns: this.#type(read('design:returntype')), ...modifiers });
        } else {
          const accessor = property?.get || property?.set ? ({ accessor: true } as const) : {};
          const readonly = property?.get && !property.set ? ({ readonly: true } as const) : {};
          fields.push({ name, type: this.#type(read('design:type')), ...modifiers, ...accessor, ...readonly });
        }
      }
    };
    const prototype = this.#class.prototype as object;
    const { members, statics } = this.#record ?? {};
    collect(prototype, new Set([...Object.getOwnPropertyNames(prototype), ...(members?.keys() ?? [])]), members);
    collect(this.#class, statics?.keys() ?? [], statics);
    return { fields, methods };
  }

  #parameters(
    recorded: unknown[] | undefined,
    required: number,
    annotated: Annotated | undefined,
  ): ParameterDescription[] {
    const length = Math.max(recorded?.length ?? required, annotated?.parameters.length ?? 0);
    return Array.from({ length }, (_, index) => ({
      name: `arg${index}`,
      type: this.#type(recorded?.[index]),
      // A function's length counts the parameters before the first default value.
      ...(recorded && index === required && ({ optional: true, hasDefault: true } as const)),
    }));
  }

  #type(recorded: unknown): TypeDescription {
    return typeof recorded === 'function' ? this.#typeOfClass(recorded as Class) : UNREFLECTED;
  }
}
