import { parsePath } from '../result/field-path.js';
import type { TextNode } from '../text/text-node.js';

/** One key of one source. Its value is read only if a field takes it. */
export interface PropertyEntry {
  readonly key: string;
  readonly value: string;
}

export interface PropertyEntries<E extends PropertyEntry = PropertyEntry> {
  readonly entries: Iterable<E>;
  /** Its keys are environment variables: `MAIL_HOSTS_0_MAX_SIZE`. */
  readonly environment?: boolean | undefined;
}

/** An entry, with the part of its key that is still to be matched. */
export interface Remainder<E extends PropertyEntry> {
  readonly entry: E;
  readonly steps: readonly string[];
  readonly source: PropertyEntries<E>;
}

/** What `maxSize`, `max-size`, `max_size` and `MAXSIZE` have in common. */
export function canonical(name: string): string {
  return name.toLowerCase().replace(/[-_]/g, '');
}

/** The keys of several sources beneath one name, the source of highest precedence first. */
export class PropertyNode<E extends PropertyEntry> implements TextNode {
  readonly remainders: readonly Remainder<E>[];
  readonly #asked = new Map<string, PropertyNode<E> | undefined>();
  readonly #used: Set<E>;

  static of<E extends PropertyEntry>(sources: readonly PropertyEntries<E>[], used: Set<E>): PropertyNode<E> {
    const remainders = sources.flatMap((source) =>
      Array.from(source.entries, (entry) => {
        const variable = source.environment && !entry.key.includes('.');
        const steps = variable ? entry.key.toLowerCase().split('_').filter(Boolean) : parsePath(entry.key);
        return { entry, steps, source };
      }),
    );
    return new PropertyNode(remainders, used);
  }

  private constructor(remainders: readonly Remainder<E>[], used: Set<E>) {
    this.remainders = remainders;
    this.#used = used;
  }

  /** The entry that gives this node its value. */
  get entry(): E | undefined {
    return this.remainders.find(({ steps }) => steps.length === 0)?.entry;
  }

  get values(): readonly unknown[] {
    for (const { entry, steps } of this.remainders) if (steps.length === 0) this.#used.add(entry);
    const { entry } = this;
    return entry ? [entry.value] : [];
  }

  get nested(): boolean {
    return this.remainders.some(({ steps }) => steps.length > 0);
  }

  child(name: string): PropertyNode<E> | undefined {
    if (this.#asked.has(name)) return this.#asked.get(name);
    const wanted = canonical(name);
    const matches = this.remainders.flatMap((remainder) => {
      const { steps, source } = remainder;
      // In a variable's name, an underscore may part the words of one name as well as two names.
      const most = source.environment ? steps.length : Math.min(1, steps.length);
      for (let count = 1; count <= most; count++) {
        if (canonical(steps.slice(0, count).join('')) === wanted) return [{ ...remainder, steps: steps.slice(count) }];
      }
      return [];
    });
    const child = matches.length > 0 ? new PropertyNode(matches, this.#used) : undefined;
    this.#asked.set(name, child);
    return child;
  }

  children(whole: boolean): ReadonlyMap<string, PropertyNode<E>> {
    const groups = new Map<string, Remainder<E>[]>();
    const keyOf = ({ steps }: Remainder<E>): string => (whole ? steps.join('.') : steps[0]!);
    const beneath = this.remainders.filter(({ steps }) => steps.length > 0);
    // A variable cannot spell case or dashes, so it overrides the key of a file that differs only in those.
    const spellings = new Map(
      beneath.filter(({ source }) => !source.environment).map((each) => [canonical(keyOf(each)), keyOf(each)]),
    );
    for (const remainder of beneath) {
      const own = keyOf(remainder);
      const key = remainder.source.environment ? (spellings.get(canonical(own)) ?? own) : own;
      if (!groups.has(key)) groups.set(key, []);
      groups.get(key)!.push({ ...remainder, steps: whole ? [] : remainder.steps.slice(1) });
    }
    return new Map([...groups].map(([key, group]) => [key, new PropertyNode(group, this.#used)]));
  }

  asList(): PropertyNode<E> {
    const winner = this.remainders[0]?.source;
    for (const { entry, source } of this.remainders) if (source !== winner) this.#used.add(entry);
    const own = this.remainders.filter(({ source }) => source === winner);
    return own.length === this.remainders.length ? this : new PropertyNode(own, this.#used);
  }
}
