import { type PropertySource, type PropertySources, VernalError } from '@vernal/core';

/** An environment's own sources in order, followed by those of its parent. Adding a name again replaces it. */
export class PropertySourceList implements PropertySources {
  #sources: PropertySource[] = [];
  readonly #parent: PropertySources | undefined;

  constructor(parent?: PropertySources) {
    this.#parent = parent;
  }

  addFirst(source: PropertySource): void {
    this.#sources = [source, ...this.#without(source.name)];
  }

  addLast(source: PropertySource): void {
    this.#sources = [...this.#without(source.name), source];
  }

  addBefore(name: string, source: PropertySource): void {
    this.#addBeside(name, source, 0);
  }

  addAfter(name: string, source: PropertySource): void {
    this.#addBeside(name, source, 1);
  }

  remove(name: string): void {
    this.#sources = this.#without(name);
  }

  *[Symbol.iterator](): Iterator<PropertySource> {
    const own = this.#sources;
    yield* own;
    for (const inherited of this.#parent ?? []) {
      if (!own.some((source) => source.name === inherited.name)) yield inherited;
    }
  }

  #without(name: string): PropertySource[] {
    return this.#sources.filter((source) => source.name !== name);
  }

  #addBeside(name: string, source: PropertySource, offset: number): void {
    const others = this.#without(source.name);
    const index = others.findIndex((other) => other.name === name);
    if (index < 0) {
      const names = others.map((other) => `'${other.name}'`).join(', ') || 'none';
      throw new VernalError(
        'NO_SUCH_PROPERTY_SOURCE',
        `There is no property source '${name}' to put '${source.name}' beside. The others are: ${names}.`,
      );
    }
    this.#sources = others.toSpliced(index + offset, 0, source);
  }
}
