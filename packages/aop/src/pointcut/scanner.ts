import { PointcutError, type PointcutSource } from './pointcut-error.js';

const MAX_LENGTH = 4000;
const MAX_DEPTH = 100;
const WORD_CHARACTER = /[\p{ID_Continue}$*-]/u;

/** A place in the text of a pointcut. Every method skips the white space before what it reads. */
export class Scanner {
  readonly #source: PointcutSource;
  #position = 0;
  #depth = 0;

  constructor(source: PointcutSource) {
    this.#source = source;
    if (source.text.length > MAX_LENGTH)
      throw new PointcutError({ ...source, text: source.text.slice(0, 60) }, 0, `it exceeds ${MAX_LENGTH} characters`);
  }

  get position(): number {
    while (/\s/.test(this.#source.text[this.#position] ?? '')) this.#position++;
    return this.#position;
  }

  sees(symbol: string): boolean {
    return this.#source.text.startsWith(symbol, this.position);
  }

  take(symbol: string): boolean {
    if (!this.sees(symbol)) return false;
    this.#position += symbol.length;
    return true;
  }

  /** Like `take`, unless the word is only the beginning of a longer name. */
  takeWord(word: string): boolean {
    const next = this.#source.text[this.position + word.length] ?? '';
    return next !== '.' && !WORD_CHARACTER.test(next) && this.take(word);
  }

  /** Reads what a sticky pattern matches. */
  match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.position;
    const text = pattern.exec(this.#source.text)?.[0];
    this.#position += text?.length ?? 0;
    return text;
  }

  expect(symbol: string): void {
    if (!this.take(symbol)) this.expected(`'${symbol}'`);
  }

  expectEnd(): void {
    if (this.position < this.#source.text.length) this.expected("'&&', '||' or the end");
  }

  nested<T>(parse: () => T): T {
    if (++this.#depth > MAX_DEPTH) this.fail(`it is nested more than ${MAX_DEPTH} deep`);
    const result = parse();
    this.#depth--;
    return result;
  }

  expected(what: string): never {
    const found = this.#source.text[this.position];
    this.fail(`expected ${what}, but ${found === undefined ? 'it ends' : `found '${found}'`}`);
  }

  fail(problem: string, position = this.position): never {
    throw new PointcutError(this.#source, position, problem);
  }
}
