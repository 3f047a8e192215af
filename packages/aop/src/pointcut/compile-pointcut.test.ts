import { expect, test } from '@jest/globals';
import { reflectClass } from '@vernal/core';
import fc from 'fast-check';
import { createAdvisor, createAnnotation, PointcutError } from '../index.js';

const Timed = createAnnotation('Timed');
const Secured = createAnnotation('Secured', { inherited: false });

class Animal {}
class Dog extends Animal {}
interface Finder {
  find(id: number): Promise<Dog | undefined>;
}
class Base {
  count(): number {
    return 0;
  }
  reset(): void {}
}
@Secured()
class Kennel extends Base implements Finder {
  async find(id: number): Promise<Dog | undefined> {
    return undefined;
  }
  @Timed() add(dog: Dog, size: 'big' | 'small'): void {}
  list(names: string[]): Dog[] {
    return [];
  }
  override reset(): void {}
}

const interceptor = { invoke: (): undefined => undefined };

function selected(pointcut: string): string {
  const advisor = createAdvisor(pointcut, interceptor);
  const object = { model: reflectClass(Kennel), beanName: 'dog-kennel' };
  const methods = advisor.appliesTo!(object)
    ? object.model.methods.filter((method) => advisor.advise(method, object))
    : [];
  return methods
    .map(({ name }) => name)
    .sort()
    .join(' ');
}

const ALL = 'add count find list reset';

test.each([
  ['execution(public * *(..))', ALL],
  ['execution(* *i*(..))', 'find list'],
  ['execution(* Kennel.*(..))', 'add find list reset'],
  ['execution(* Base.*(..))', 'count reset'],
  ['execution(* Finder.*(..))', 'find'],
  ['execution(* Finder+.*(..))', 'add find list reset'],
  ['execution(* (Finder || Base).*())', 'count reset'],
  ['execution(Dog *(..))', 'find'],
  ['execution(Animal+ *(..))', 'find'],
  ['execution(Promise<Dog> *(..))', 'find'],
  ['execution(Dog[] *(string[]))', 'list'],
  ['execution(!void *(..))', 'count find list'],
  ['execution(async * *(..))', 'find'],
  ['execution(!async !void *(..))', 'count list'],
  ['execution(* *(Animal, *))', ''],
  ['execution(* *(Animal+, string))', 'add'],
  ['execution(* *(.., !string, ..))', 'add find list'],
  ['execution(@Timed * *(..))', 'add'],
  ['execution(!@Timed void *(..))', 'reset'],
  ['execution(* pointcut..*.count(..))', 'count'],
  ['execution(* src..f*(..))', 'find'],
  ['within(Base)', 'count'],
  ['within(Base+)', ALL],
  ['within(Finder)', ''],
  ['within(@Secured *)', 'add find list reset'],
  ['within(src.pointcut.*)', ALL],
  ['within(src.*)', ''],
  ['within(cache..*)', ''],
  ['target(Finder) && this(Base)', ALL],
  ['target(Dog)', ''],
  ['args(Animal, ..)', 'add'],
  ['args()', 'count reset'],
  ['bean(dog-*)', ALL],
  ['@within(Secured)', 'add find list reset'],
  ['@target(Secured)', ALL],
  ['not args() and not @annotation(Timed) or within(Base)', 'count find list'],
  ['!(args() || args(*))', 'add'],
])('%s selects [%s]', (pointcut, expected) => {
  expect(selected(pointcut)).toBe(expected);
});

test.each([
  ['', 1, 'expected a designator'],
  ['execution(* find(..)', 21, "expected ')'"],
  ['execution(find(..))', 15, 'a return type and then a method name'],
  ['execution(* find)', 17, "expected '('"],
  ['executon(* *(..))', 1, 'no designator executon'],
  ['within(A) & within(B)', 11, "expected '&&'"],
  ['within(A) &&', 13, 'it ends'],
  ['within()', 8, 'expected a type'],
  ['call(* *(..))', 1, 'not supported'],
  ['execution(private * *(..))', 11, 'only public'],
  ['args(.., *, ..)', 1, 'only once'],
  ['('.repeat(500), 102, 'nested'],
  ['!'.repeat(100_000), 1, 'exceeds'],
])('a malformed pointcut points at its column (%#)', (pointcut, column, problem) => {
  expect(() => selected(pointcut)).toThrow(
    expect.objectContaining({ column, message: expect.stringContaining(problem) }),
  );
});

test('any text is either a pointcut or a PointcutError', () => {
  const pieces = 'execution( within( args( bean( @annotation( this( * .. . + ( ) , ! && || < > [] @ Dog find'.split(
    ' ',
  );
  const text = fc.array(fc.constantFrom(...pieces, ' ', ')'), { maxLength: 9 }).map((parts) => parts.join(''));
  const property = fc.property(text, (pointcut) => {
    try {
      return typeof selected(pointcut) === 'string';
    } catch (error) {
      return error instanceof PointcutError && error.column <= pointcut.length + 1;
    }
  });
  fc.assert(property, { seed: 4, numRuns: 3000 });
});
