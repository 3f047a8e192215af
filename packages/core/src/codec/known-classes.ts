import { DataSize } from '../conversion/data-size.js';
import { Duration } from '../conversion/duration.js';
import type { ClassModel } from '../reflection/class-model.js';
import { reflectClass } from '../reflection/reflect-class.js';
import type { Class, TypeDescription } from '../types/description.js';

/** The classes that one codec may bring back. They come from the program's own types, never from stored text. */
export class KnownClasses {
  readonly #byId = new Map<string, Class>();
  readonly #ids = new Map<Class, string>();
  readonly #walked = new WeakSet<object>();

  constructor() {
    this.#remember(Duration as unknown as Class, '@vernal/core#Duration');
    this.#remember(DataSize as unknown as Class, '@vernal/core#DataSize');
  }

  find(id: string): Class | undefined {
    return this.#byId.get(id);
  }

  /** The id that instances of the class are stored under, or the reason why they cannot be. */
  admit(type: Class): string | { problem: string } {
    const known = this.#ids.get(type);
    if (known !== undefined) return known;
    const model = reflectClass(type);
    if (hasPrivateState(model)) return { problem: `${model.name} has #private fields, which cannot be read` };
    // An undescribed class has no identity that another process would share, except its name.
    const id = model.described ? model.type.id! : `class#${model.name}`;
    if (this.#byId.has(id)) return { problem: `another class is already stored under the name ${model.name}` };
    this.#remember(type, id);
    return id;
  }

  async learn(root: Class | TypeDescription): Promise<void> {
    const pending = [root];
    for (let type = pending.pop(); type; type = pending.pop()) {
      if (this.#walked.has(type)) continue;
      this.#walked.add(type);
      if (typeof type === 'function') {
        this.admit(type);
        for (const field of reflectClass(type).fields) if (!field.static && !field.accessor) pending.push(field.type);
      } else {
        if (type.kind === 'object-type' && type.load && !type.id?.startsWith('global#'))
          pending.push(await type.load());
        pending.push(...partsOf(type));
      }
    }
  }

  #remember(type: Class, id: string): void {
    this.#byId.set(id, type);
    this.#ids.set(type, id);
  }
}

function partsOf(type: TypeDescription): readonly TypeDescription[] {
  switch (type.kind) {
    case 'union':
      return type.members;
    case 'array':
      return [type.element];
    case 'tuple':
      return [...type.elements.map((element) => element.type), ...(type.rest ? [type.rest] : [])];
    case 'object-type':
      return [
        ...(type.args ?? []),
        ...(type.properties ?? []).map((property) => property.type),
        ...(type.index ? [type.index.value] : []),
      ];
    default:
      return [];
  }
}

function hasPrivateState(model: ClassModel | undefined): boolean {
  if (!model) return false;
  if (model.privateFields.length > 0) return true;
  // With no description, the source text is the only evidence.
  return (
    (!model.described && /\bthis\.#/.test(Function.prototype.toString.call(model.class))) ||
    hasPrivateState(model.parent)
  );
}
