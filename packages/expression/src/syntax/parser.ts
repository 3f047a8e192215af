import { SpelParseError } from '../errors/expression-errors.js';
import { bareName, type BinaryOperator, type Node, type Operation, type Step } from './syntax-tree.js';
import { type Token, tokenize } from './tokenize.js';

const MAX_LENGTH = 10_000;
const MAX_DEPTH = 100;

const OPERATOR_SPELLINGS = new Map(
  Object.entries({
    '||': 'or',
    '&&': 'and',
    eq: '==',
    ne: '!=',
    lt: '<',
    le: '<=',
    gt: '>',
    ge: '>=',
    div: '/',
    mod: '%',
    not: '!',
  }),
);

/** From the loosest binding to the tightest. `a < b < c` and `a ^ b ^ c` are errors, as in Spring. */
const LEVELS: readonly { operators: readonly BinaryOperator[]; repeats: boolean }[] = [
  { operators: ['or'], repeats: true },
  { operators: ['and'], repeats: true },
  { operators: ['==', '!=', '<', '<=', '>', '>=', 'matches', 'between'], repeats: false },
  { operators: ['+', '-'], repeats: true },
  { operators: ['*', '/', '%'], repeats: true },
  { operators: ['^'], repeats: false },
];

const CONSTANTS = new Map(Object.entries({ true: true, false: false, null: null }));
const COLLECTION_STEPS = new Map(
  Object.entries({ '?[': 'all', '^[': 'first', '$[': 'last', '![': 'project' } as const),
);

const NO_TYPES = 'An expression cannot name a class. Call a bean, as in @clock.now()';
const UNSUPPORTED = new Map([
  ['=', 'An expression cannot assign. To compare, write =='],
  ['++', 'An expression cannot assign'],
  ['--', 'An expression cannot assign'],
  ['instanceof', NO_TYPES],
]);

/** Parses the part of the source from `start` to `end` as one expression. */
export function parse(source: string, start = 0, end = source.length): Node {
  if (end - start > MAX_LENGTH) {
    throw new SpelParseError(`An expression may have ${MAX_LENGTH} characters at most`, source, start + MAX_LENGTH);
  }
  return new Parser(source, tokenize(source, start, end)).whole();
}

class Parser {
  readonly #source: string;
  readonly #tokens: readonly Token[];
  #index = 0;
  #depth = 0;

  constructor(source: string, tokens: readonly Token[]) {
    this.#source = source;
    this.#tokens = tokens;
  }

  whole(): Node {
    const node = this.#expression();
    return this.#token.kind === 'end' ? node : this.#expected('an operator or the end');
  }

  #expression(): Node {
    return this.#nested(() => {
      const value = this.#binary(0);
      const { at } = this.#token;
      if (this.#take('?:')) return { kind: 'elvis', at, value, otherwise: this.#expression() };
      if (!this.#take('?')) return value;
      const chosen = this.#expression();
      this.#require(':');
      return { kind: 'ternary', at, condition: value, value: chosen, otherwise: this.#expression() };
    });
  }

  #binary(level: number): Node {
    const rule = LEVELS[level];
    if (!rule) return this.#unary();
    const first = this.#binary(level + 1);
    const rest: Operation[] = [];
    do {
      const operator = this.#operator() as BinaryOperator;
      if (!rule.operators.includes(operator)) break;
      rest.push({ at: this.#advance().at, operator, operand: this.#binary(level + 1) });
    } while (rule.repeats);
    return rest.length === 0 ? first : { kind: 'binary', at: first.at, first, rest };
  }

  #unary(): Node {
    const operator = this.#operator();
    if (operator !== '!' && operator !== '-' && operator !== '+') return this.#path();
    return { kind: 'unary', at: this.#advance().at, operator, operand: this.#nested(() => this.#unary()) };
  }

  #path(): Node {
    const { at } = this.#token;
    const start = this.#value();
    const steps = start ? [] : [this.#subscript(false) ?? this.#member(false) ?? this.#expected('a value')];
    for (let step = this.#step(); step; step = this.#step()) steps.push(step);
    return start && steps.length === 0 ? start : { kind: 'path', at, start, steps };
  }

  #value(): Node | undefined {
    const token = this.#token;
    const { at } = token;
    if (token.kind === 'literal') {
      this.#advance();
      return { kind: 'literal', at, value: token.value, whole: /^(?:0x.+|\d+l?)$/i.test(token.text) };
    }
    if (token.kind === 'name') return this.#constant();
    if (this.#take('(')) return this.#enclosed(')');
    if (this.#take('{')) return this.#collection(at);
    if (this.#take('@')) return { kind: 'bean', at, name: this.#beanName() };
    if (this.#take('&')) return { kind: 'bean', at, name: `&${this.#beanName()}` };
    if (!this.#take('#')) return undefined;
    const name = this.#name();
    return this.#take('(') ? { kind: 'function', at, name, args: this.#arguments() } : { kind: 'variable', at, name };
  }

  #constant(): Node | undefined {
    const { at, text } = this.#token;
    const next = this.#tokens[this.#index + 1]!;
    if ((text === 'T' && next.text === '(') || (text === 'new' && next.kind === 'name')) this.#fail(NO_TYPES);
    const value = CONSTANTS.get(text.toLowerCase());
    if (value === undefined) return undefined;
    this.#advance();
    return { kind: 'literal', at, value };
  }

  #collection(at: number): Node {
    if (this.#take('}')) return { kind: 'list', at, items: [] };
    if (this.#take(':')) {
      this.#require('}');
      return { kind: 'map', at, keys: [], values: [] };
    }
    const items = [this.#expression()];
    const isMap = this.#take(':');
    const values = isMap ? [this.#expression()] : [];
    while (this.#take(',')) {
      items.push(this.#expression());
      if (!isMap) continue;
      this.#require(':');
      values.push(this.#expression());
    }
    this.#require('}');
    if (!isMap) return { kind: 'list', at, items };
    const keys = items.map((key): Node =>
      bareName(key) ? { kind: 'literal', at: key.at, value: bareName(key) } : key,
    );
    return { kind: 'map', at, keys, values };
  }

  #step(): Step | undefined {
    const safe = this.#take('?.');
    if (!safe && !this.#take('.')) return this.#subscript(false);
    return (safe ? this.#subscript(true) : undefined) ?? this.#member(safe) ?? this.#expected('a name');
  }

  #subscript(safe: boolean): Step | undefined {
    const { at } = this.#token;
    return this.#take('[') ? { kind: 'index', at, safe, index: this.#enclosed(']') } : undefined;
  }

  #member(safe: boolean): Step | undefined {
    const { at, text, kind } = this.#token;
    const collectionStep = COLLECTION_STEPS.get(text);
    if (!collectionStep && kind !== 'name') return undefined;
    this.#advance();
    if (collectionStep) return { kind: collectionStep, at, safe, body: this.#enclosed(']') };
    if (this.#take('(')) return { kind: 'method', at, safe, name: text, args: this.#arguments() };
    return { kind: 'property', at, safe, name: text };
  }

  #arguments(): Node[] {
    const args: Node[] = [];
    if (this.#take(')')) return args;
    do args.push(this.#expression());
    while (this.#take(','));
    this.#require(')');
    return args;
  }

  #enclosed(close: string): Node {
    const node = this.#expression();
    this.#require(close);
    return node;
  }

  #beanName(): string {
    const token = this.#token;
    if (token.kind !== 'literal' || typeof token.value !== 'string') return this.#name();
    this.#advance();
    return token.value;
  }

  #name(): string {
    return this.#token.kind === 'name' ? this.#advance().text : this.#expected('a name');
  }

  #nested(read: () => Node): Node {
    if (++this.#depth > MAX_DEPTH) this.#fail(`An expression may be nested ${MAX_DEPTH} levels deep at most`);
    const node = read();
    this.#depth--;
    return node;
  }

  get #token(): Token {
    return this.#tokens[this.#index]!;
  }

  #operator(): string {
    const text = this.#token.text.toLowerCase();
    return OPERATOR_SPELLINGS.get(text) ?? text;
  }

  #advance(): Token {
    return this.#tokens[this.#index++]!;
  }

  #take(symbol: string): boolean {
    const found = this.#token.text === symbol;
    if (found) this.#index++;
    return found;
  }

  #require(symbol: string): void {
    if (!this.#take(symbol)) this.#expected(`'${symbol}'`);
  }

  #expected(what: string): never {
    const { kind, text } = this.#token;
    const found = kind === 'end' ? 'the expression ends' : `found ${text.slice(0, 40)}`;
    return this.#fail(UNSUPPORTED.get(text) ?? `Expected ${what}, but ${found}`);
  }

  #fail(reason: string): never {
    throw new SpelParseError(reason, this.#source, this.#token.at);
  }
}
