import type { PointcutSource } from './pointcut-error.js';
import { Scanner } from './scanner.js';
import {
  type AnnotationPattern,
  ANY_NUMBER,
  type Execution,
  type NamePattern,
  type ParameterPatterns,
  type PointcutNode,
  type TypePattern,
} from './syntax.js';

const SEGMENT = String.raw`[\p{ID_Continue}$*][\p{ID_Continue}$*-]*`;
const DOTTED_NAME = new RegExp(String.raw`${SEGMENT}(?:\.\.?${SEGMENT})*`, 'uy');
const NAME = new RegExp(SEGMENT, 'uy');
const BEAN_NAME = /[^\s()&|!,]+/y;
const ANNOTATION_MARK = /!?\s*@/y;
const MODIFIER = /!?\s*(?:public|protected|private|static|async)(?=\s)/y;
const UNSUPPORTED = new Set(
  (
    'call get set handler initialization preinitialization staticinitialization adviceexecution withincode ' +
    'cflow cflowbelow if @this @args @withincode'
  ).split(' '),
);

export function parsePointcut(source: PointcutSource): PointcutNode {
  return whole(source, pointcut);
}

export function parseTypePattern(source: PointcutSource): TypePattern {
  return whole(source, typePattern);
}

function whole<T>(source: PointcutSource, parse: (scanner: Scanner) => T): T {
  const scanner = new Scanner(source);
  const result = parse(scanner);
  scanner.expectEnd();
  return result;
}

/** Reads operands joined by `||` and `&&`, or by the words that XML finds easier to spell. */
function either<T>(scanner: Scanner, operand: (scanner: Scanner) => T): T {
  const chain = (kind: 'and' | 'or', symbol: string, part: () => T): T => {
    let left = part();
    while (scanner.take(symbol) || scanner.takeWord(kind)) left = { kind, left, right: part() } as T;
    return left;
  };
  return chain('or', '||', () => chain('and', '&&', () => operand(scanner)));
}

function closed<T>(scanner: Scanner, parse: (scanner: Scanner) => T): T {
  const result = scanner.nested(() => parse(scanner));
  scanner.expect(')');
  return result;
}

function pointcut(scanner: Scanner): PointcutNode {
  return either(scanner, unaryPointcut);
}

function unaryPointcut(scanner: Scanner): PointcutNode {
  if (scanner.take('!') || scanner.takeWord('not'))
    return { kind: 'not', operand: scanner.nested(() => unaryPointcut(scanner)) };
  if (scanner.take('(')) return closed(scanner, pointcut);
  const { position } = scanner;
  const mark = scanner.take('@') ? '@' : '';
  const name = mark + (scanner.match(DOTTED_NAME) ?? scanner.expected('a designator such as execution(…)'));
  if (UNSUPPORTED.has(name)) scanner.fail(`${name}(…) is not supported`, position);
  scanner.expect('(');
  return closed(scanner, () => designator(scanner, name, position));
}

function designator(scanner: Scanner, kind: string, position: number): PointcutNode {
  switch (kind) {
    case 'execution':
      return execution(scanner);
    case 'within':
    case 'this':
    case 'target':
      return { kind, type: typePattern(scanner) };
    case 'args':
      return { kind, parameters: parameters(scanner), position };
    case 'bean':
      return { kind, name: scanner.match(BEAN_NAME) ?? scanner.expected("a bean's name") };
    case '@annotation':
    case '@within':
    case '@target':
      return { kind, position: scanner.position, name: annotationName(scanner) };
  }
  if (/[@*]/.test(kind)) scanner.fail(`there is no designator ${kind}`, position);
  // A misspelt designator reads as a reference, so what follows it is only checked once the name is known to exist.
  if (!scanner.sees(')') && scanner.match(/(?![\p{ID_Continue}$*]+\s*[,)])/uy) !== undefined)
    scanner.fail(`there is no designator ${kind}`, position);
  return { kind: 'reference', name: kind, args: parameters(scanner), position };
}

function execution(scanner: Scanner): Execution {
  const annotations = annotationPatterns(scanner);
  const async = modifiers(scanner);
  const returns = unaryType(scanner);
  if (scanner.match(/(?=\(\s*(?:\.\.|\)))/y) !== undefined)
    scanner.fail('expected a return type and then a method name');
  const { owner, name } = ownerAndName(scanner);
  scanner.expect('(');
  const patterns = closed(scanner, parameters);
  if (scanner.sees('throws')) scanner.fail('TypeScript has no throws clause to match');
  return { kind: 'execution', annotations, async, returns, owner, name, parameters: patterns };
}

function modifiers(scanner: Scanner): boolean | undefined {
  let async: boolean | undefined;
  for (;;) {
    const { position } = scanner;
    const text = scanner.match(MODIFIER);
    if (text === undefined) return async;
    const negated = text.startsWith('!');
    if (text.endsWith('async')) async = !negated;
    else if (text.endsWith('public') === negated) scanner.fail('only public instance methods can be advised', position);
  }
}

function ownerAndName(scanner: Scanner): Pick<Execution, 'owner' | 'name'> {
  const owner = unaryType(scanner, "a method's name");
  if (scanner.take('.')) return { owner, name: scanner.match(NAME) ?? scanner.expected("a method's name") };
  if (owner.kind !== 'name' || owner.subtypes || owner.args || owner.dimensions > 0 || owner.annotations.length > 0)
    scanner.expected("'.' and a method's name");
  // The method's name was read as the last part of a dotted name.
  const path = owner.path.slice(0, -1);
  if (path.at(-1) === ANY_NUMBER) path.push('*');
  return { owner: path.length > 0 ? { ...owner, path } : undefined, name: owner.path.at(-1)! };
}

function parameters(scanner: Scanner): ParameterPatterns {
  if (scanner.sees(')')) return [];
  return list(scanner, () => (scanner.take(ANY_NUMBER) ? ANY_NUMBER : typePattern(scanner)));
}

function list<T>(scanner: Scanner, item: () => T): T[] {
  const items = [item()];
  while (scanner.take(',')) items.push(item());
  return items;
}

function typePattern(scanner: Scanner): TypePattern {
  return either(scanner, unaryType);
}

function unaryType(scanner: Scanner, expected = 'a type'): TypePattern {
  const annotations = annotationPatterns(scanner);
  if (annotations.length === 0) {
    if (scanner.take('!')) return { kind: 'not', operand: scanner.nested(() => unaryType(scanner)) };
    if (scanner.take('(')) return closed(scanner, typePattern);
  }
  return namePattern(scanner, annotations, expected);
}

function namePattern(scanner: Scanner, annotations: AnnotationPattern[], expected: string): NamePattern {
  const { position } = scanner;
  const path = (scanner.match(DOTTED_NAME) ?? scanner.expected(expected)).split('.').map((part) => part || ANY_NUMBER);
  let args: TypePattern[] | undefined;
  if (scanner.take('<')) {
    args = scanner.nested(() => list(scanner, () => typePattern(scanner)));
    scanner.expect('>');
  }
  const subtypes = scanner.take('+');
  let dimensions = 0;
  while (scanner.take('[]')) dimensions++;
  return { kind: 'name', path, subtypes, args, dimensions, annotations, position };
}

function annotationPatterns(scanner: Scanner): AnnotationPattern[] {
  const patterns: AnnotationPattern[] = [];
  for (let mark = scanner.match(ANNOTATION_MARK); mark; mark = scanner.match(ANNOTATION_MARK))
    patterns.push({ negated: mark.startsWith('!'), name: annotationName(scanner) });
  return patterns;
}

/** An annotation is known by its name alone, so a qualifier before it is dropped. */
function annotationName(scanner: Scanner): string {
  return (scanner.match(DOTTED_NAME) ?? scanner.expected("an annotation's name")).split('.').at(-1)!;
}
