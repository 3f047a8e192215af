import * as ast from '@typescript/native/ast';
import type { Checker, Type } from '@typescript/native/sync';
import type { Queries } from './queries.js';
import { decoratorsOf } from './syntax.js';

/** Tells components from other classes, by the type of their decorators. */
export class Stereotypes {
  readonly #checker: Checker;
  readonly #queries: Queries;
  readonly #classes = new Map<ast.Node, Verdict>();
  readonly #decorators = new Map<Type, Verdict>();

  constructor(checker: Checker, queries: Queries) {
    this.#queries = queries;
    this.#checker = checker;
  }

  /** `maybe` is a class with a decorator that is not Vernal's, which could apply a stereotype when it runs. */
  of(declaration: ast.Node): Verdict {
    let verdict = this.#classes.get(declaration);
    if (!verdict) {
      const verdicts = decoratorsOf(declaration).map((decorator) => this.#ofDecorator(decorator));
      verdict = verdicts.includes('yes') ? 'yes' : verdicts.includes('maybe') ? 'maybe' : 'no';
      this.#classes.set(declaration, verdict);
    }
    return verdict;
  }

  /** Whether it is a component whose decorators are all Vernal's, which never replace a class. */
  isPlainComponent(declaration: ast.Node): boolean {
    return (
      this.of(declaration) === 'yes' &&
      decoratorsOf(declaration).every((decorator) => this.#ofDecorator(decorator) !== 'maybe')
    );
  }

  #ofDecorator({ expression }: ast.Decorator): Verdict {
    const type = this.#queries.typeAt.of(expression);
    let verdict = this.#decorators.get(type);
    if (!verdict) {
      const brand = this.#checker.getTypeOfPropertyOfType(type, 'vernalDecorator')?.getNonNullableType();
      verdict = !brand?.isStringLiteralType() ? 'maybe' : brand.value === 'stereotype' ? 'yes' : 'no';
      this.#decorators.set(type, verdict);
    }
    return verdict;
  }
}

type Verdict = 'yes' | 'maybe' | 'no';
