import type { JsonSchema } from './document.js';

interface Component {
  /** The names that it would like, the best first. */
  readonly names: readonly string[];
  readonly late: boolean;
  schema: JsonSchema;
  readonly references: { $ref: string }[];
}

/** The named schemas of a document. Names are given out at the end, when all who want one are known. */
export class Components {
  readonly #byKey = new Map<unknown, Component>();

  /** A reference to the component with this key, which `build` makes the first time. A `late` one chooses its name last. */
  refer(key: unknown, names: readonly string[], late: boolean, build: () => JsonSchema): JsonSchema {
    let component = this.#byKey.get(key);
    if (!component) {
      this.#byKey.set(key, (component = { names, late, schema: {}, references: [] }));
      component.schema = build();
    }
    const reference = { $ref: '' };
    component.references.push(reference);
    return reference;
  }

  /** Adds a schema that was written elsewhere, with its own definitions and the references among them. */
  adopt(key: unknown, name: string, { $defs = {}, $schema, $id, ...root }: JsonSchema): JsonSchema {
    const definitions = new Map<unknown, { name: string; schema: unknown }>(
      Object.entries($defs as object).map(([own, schema]) => [`#/$defs/${own}`, { name: own, schema }]),
    );
    definitions.set('#', { name, schema: root });
    const referTo = (pointer: unknown): JsonSchema | undefined => {
      const target = definitions.get(pointer);
      const build = (): JsonSchema => rewrite(target!.schema) as JsonSchema;
      return target && this.refer(pointer === '#' ? key : target, [target.name], true, build);
    };
    const rewrite = (value: unknown): unknown => {
      if (typeof value !== 'object' || value === null) return value;
      if (Array.isArray(value)) return value.map(rewrite);
      const copy = Object.fromEntries(Object.entries(value).map(([field, inner]) => [field, rewrite(inner)]));
      const reference = referTo(copy['$ref']);
      return reference ? Object.assign(reference, copy) : copy;
    };
    return referTo('#')!;
  }

  /** Names the components, points every reference at its own, and gives them by name. */
  finish(): Record<string, JsonSchema> {
    const schemas = new Map<string, JsonSchema>();
    for (const { names, schema, references } of [...this.#byKey.values()].sort((a, b) => +a.late - +b.late)) {
      const name = unusedName(
        names.map((wish) => wish.replace(/[^\w.-]/g, '_')),
        schemas,
      );
      schemas.set(name, schema);
      for (const reference of references) reference.$ref = `#/components/schemas/${name}`;
    }
    return Object.fromEntries([...schemas].sort(([a], [b]) => (a < b ? -1 : 1)));
  }
}

/** The first of the names that is free, or else the last with a number. */
export function unusedName(names: readonly string[], taken: { has(name: string): boolean }): string {
  let name = names.find((wish) => !taken.has(wish));
  for (let number = 2; name === undefined || taken.has(name); number++) name = `${names.at(-1)}${number}`;
  return name;
}
