import { VernalError } from '@vernal/core';

/** A `${…}` names no property and has no default, leads back to itself, or grows past the limits. */
export class PlaceholderResolutionError extends VernalError {
  constructor(
    readonly placeholder: string,
    message: string,
  ) {
    super('PLACEHOLDER_UNRESOLVED', message);
  }
}

const MAX_DEPTH = 100;
const MAX_GROWTH = 4 * 1024 * 1024;

/** How {@link resolvePlaceholders} treats what it cannot resolve. */
export interface PlaceholderOptions {
  /** Leaves a placeholder with no value as it is. A circular one is an error all the same. */
  readonly ignoreUnresolvable?: boolean;
  /** Says where a key was set, for messages. */
  readonly originOf?: (key: string) => string | undefined;
  /** The property whose value the text is. */
  readonly key?: string;
}

/** Replaces each `${key}` and `${key:default}`, in keys, defaults and values too. `\${` stands for `${` itself. */
export function resolvePlaceholders(
  text: string,
  lookup: (key: string) => string | undefined,
  options: PlaceholderOptions = {},
): string {
  return text.includes('${') ? new Resolution(lookup, options).resolve(text, 0) : text;
}

/** A text with its braces paired in one pass, so that nested and unclosed ones are never scanned again. */
interface PairedText {
  readonly text: string;
  /** For each `{` that is closed: the index of its `}`. */
  readonly closes: ReadonlyMap<number, number>;
}

function pairBraces(text: string): PairedText {
  const closes = new Map<number, number>();
  const open: number[] = [];
  for (let index = 0; index < text.length; index++) {
    if (text[index] === '{') open.push(index);
    else if (text[index] === '}' && open.length > 0) closes.set(open.pop()!, index);
  }
  return { text, closes };
}

/** The first colon between the braces that is outside any nested pair, or the closing brace if there is none. */
function findSeparator({ text, closes }: PairedText, start: number, end: number): number {
  let index = start;
  while (index < end && text[index] !== ':') index = (closes.get(index) ?? index) + 1;
  return index;
}

class Resolution {
  /** Each key is expanded once, or keys that each mention the next one twice would take exponential time. */
  readonly #expanded = new Map<string, string>();
  readonly #path: string[];
  #growth = 0;

  constructor(
    private readonly lookup: (key: string) => string | undefined,
    private readonly options: PlaceholderOptions,
  ) {
    this.#path = options.key === undefined ? [] : [options.key];
  }

  resolve(text: string, depth: number): string {
    return text.includes('${') ? this.#range(pairBraces(text), 0, text.length, depth) : text;
  }

  #range(paired: PairedText, start: number, end: number, depth: number): string {
    const { text, closes } = paired;
    if (depth > MAX_DEPTH) this.#fail(text, `Placeholders are nested more than ${MAX_DEPTH} deep`);
    let result = '';
    let copied = start;
    for (let index = start; index < end; index++) {
      const close = text[index] === '$' ? closes.get(index + 1) : undefined;
      if (close === undefined) continue;
      if (index > copied && text[index - 1] === '\\') {
        result += text.slice(copied, index - 1);
        copied = index;
      } else {
        result += text.slice(copied, index) + this.#placeholder(paired, index + 2, close, depth + 1);
        copied = close + 1;
        index = close;
      }
    }
    return result + text.slice(copied, end);
  }

  #placeholder(paired: PairedText, start: number, end: number, depth: number): string {
    const separator = findSeparator(paired, start, end);
    const whole = paired.text.slice(start, end);
    const key = this.#range(paired, start, separator, depth);
    // A key may itself hold a colon, and then what follows it is no default.
    const value =
      (separator < end && !whole.includes('${') ? this.#value(whole, depth) : undefined) ?? this.#value(key, depth);
    if (value !== undefined) return value;
    if (separator < end) return this.#range(paired, separator + 1, end, depth);
    if (this.options.ignoreUnresolvable) return `\${${whole}}`;
    return this.#fail(
      key,
      `Could not resolve the placeholder '${shorten(key)}'`,
      `Set that property, or give a default, as in \${${shorten(key)}:value}.`,
    );
  }

  #value(key: string, depth: number): string | undefined {
    let value = this.#expanded.get(key);
    if (value === undefined) {
      const raw = this.lookup(key);
      if (raw === undefined) return undefined;
      if (this.#path.includes(key)) {
        this.#fail(key, `The placeholder '${key}' refers to itself (${[...this.#path, key].join(' -> ')})`);
      }
      this.#path.push(key);
      value = this.resolve(raw, depth);
      this.#path.pop();
      this.#expanded.set(key, value);
    }
    this.#growth += value.length;
    if (this.#growth > MAX_GROWTH) this.#fail(key, `Placeholders expand to more than ${MAX_GROWTH} characters`);
    return value;
  }

  /** Names the property that holds the placeholder and not its value, which may be a secret. */
  #fail(placeholder: string, fault: string, remedy?: string): never {
    const holder = this.#path.at(-1);
    const origin = holder === undefined ? undefined : this.options.originOf?.(holder);
    const place = holder === undefined ? '' : ` in the value of '${holder}'${origin ? ` (${origin})` : ''}`;
    throw new PlaceholderResolutionError(placeholder, `${fault}${place}.${remedy ? `\n\n${remedy}` : ''}`);
  }
}

function shorten(key: string): string {
  return key.length > 200 ? `${key.slice(0, 200)}…` : key;
}
