import {
  type AdvisedObject,
  type AnnotationKey,
  type MethodInterceptor,
  type MethodInvocation,
  type MethodModel,
  type ParameterModel,
  VernalError,
} from '@vernal/core';
import { andThen, awaitedType, formatLocation, formatType, isSelectable } from '@vernal/core/internal';
import { type Authentication, SecurityContextHolder } from '../authentication/authentication.js';
import type { Authorizer } from '../authorization/authorizer.js';
import { type ExpressionSite, SecurityExpression } from '../authorization/security-expression.js';
import { type ElementTest, filterElements, filterStream, isCollectionType } from './filter-elements.js';
import { PostAuthorize, PostFilter, PreAuthorize, PreFilter, RolesAllowed, Secured } from './guard-annotations.js';

type Args = readonly unknown[];
type User = Authentication | undefined;

/** All the guards of one method, applied in Spring's order. Making one checks them, and throws on a fault. */
export class MethodGuard implements MethodInterceptor {
  readonly #method: MethodModel;
  readonly #authorizer: Authorizer;
  readonly #name: string;
  readonly #preFilter: { expression: SecurityExpression; parameter: ParameterModel } | undefined;
  readonly #preAuthorize: SecurityExpression | undefined;
  /** One authority of each list is needed. */
  readonly #authorities: (readonly string[])[];
  readonly #postFilter: SecurityExpression | undefined;
  readonly #postAuthorize: SecurityExpression | undefined;

  constructor(method: MethodModel, object: AdvisedObject, authorizer: Authorizer) {
    this.#method = method;
    this.#authorizer = authorizer;
    this.#name = `${object.model.name}.${method.name}()`;
    const selected = isSelectable(method, object);
    const find = <V>(key: AnnotationKey<V>): V | undefined =>
      method.annotations.get(key) ?? (selected ? object.model.annotations.get(key) : undefined);
    const compile = (
      key: AnnotationKey,
      source?: string,
      subject?: ExpressionSite['subject'],
    ): SecurityExpression | undefined => {
      if (source === undefined) return undefined;
      const variables = Object.keys(this.#variables([]));
      const site = { place: this.#place(key), variables, subject, canWait: method.result !== 'value' };
      return new SecurityExpression(source, site, authorizer);
    };

    const preFilter = find(PreFilter);
    this.#preFilter = preFilter && {
      expression: compile(PreFilter, preFilter.expression, 'filterObject')!,
      parameter: this.#filterTarget(preFilter.filterTarget),
    };
    this.#preAuthorize = compile(PreAuthorize, find(PreAuthorize));
    this.#authorities = [find(Secured), find(RolesAllowed)].filter((list) => list !== undefined);
    this.#postFilter = compile(PostFilter, find(PostFilter), 'filterObject');
    this.#postAuthorize = compile(PostAuthorize, find(PostAuthorize), 'returnObject');
    this.#checkResultType();
  }

  invoke(invocation: MethodInvocation): unknown {
    const user = SecurityContextHolder.getAuthentication();
    const admitted = andThen(this.#filterArguments(user, invocation.args), (args) => this.#admit(user, args));
    if (this.#method.result === 'async-iterable') return this.#stream(user, admitted, invocation);
    return andThen(admitted, (args) => {
      const result = invocation.proceed(args);
      return this.#postFilter || this.#postAuthorize
        ? andThen(result, (value) => this.#release(user, args, value))
        : result;
    });
  }

  #filterArguments(user: User, args: Args): Args | Promise<Args> {
    if (!this.#preFilter) return args;
    const { expression, parameter } = this.#preFilter;
    const { index, rest } = parameter;
    const kept = filterElements(valueOf(parameter, args), this.#test(expression, user, args), this.#place(PreFilter));
    return andThen(kept, (value) =>
      rest ? [...args.slice(0, index), ...(value as Args)] : args.map((arg, at) => (at === index ? value : arg)),
    );
  }

  #admit(user: User, args: Args): Args | Promise<Args> {
    for (const list of this.#authorities) if (!this.#authorizer.hasAny(user, list)) this.#deny(user);
    if (!this.#preAuthorize) return args;
    const variables = this.#preAuthorize.usesVariables ? this.#variables(args) : undefined;
    return andThen(this.#preAuthorize.grants(user, variables), (granted) => (granted ? args : this.#deny(user)));
  }

  #release(user: User, args: Args, result: unknown): unknown {
    const filtered = this.#postFilter
      ? filterElements(result, this.#test(this.#postFilter, user, args), this.#place(PostFilter))
      : result;
    const expression = this.#postAuthorize;
    if (!expression) return filtered;
    return andThen(filtered, (value) =>
      andThen(expression.grants(user, this.#variables(args), value), (granted) => (granted ? value : this.#deny(user))),
    );
  }

  #stream(user: User, admitted: Args | Promise<Args>, invocation: MethodInvocation): unknown {
    const open = (args: Args): AsyncIterable<unknown> => {
      const stream = invocation.proceed(args) as AsyncIterable<unknown>;
      return this.#postFilter ? filterStream(stream, this.#test(this.#postFilter, user, args)) : stream;
    };
    if (!('then' in admitted)) return open(admitted);
    // A refusal reaches whoever reads the stream. If nobody does, it must not end the process.
    admitted.catch(() => undefined);
    return (async function* () {
      yield* open(await admitted);
    })();
  }

  #test(expression: SecurityExpression, user: User, args: Args): ElementTest {
    const variables = this.#variables(args);
    return (element) => expression.grants(user, variables, element);
  }

  /** Each argument by its name, and as `#p0` and so on, which is all there is without the compile step. */
  #variables(args: Args): Record<string, unknown> {
    const variables: Record<string, unknown> = {};
    const { parameters, described } = this.#method;
    for (const parameter of parameters) variables[`p${parameter.index}`] = valueOf(parameter, args);
    if (described) for (const parameter of parameters) variables[parameter.name] = valueOf(parameter, args);
    return variables;
  }

  #deny(user: User): never {
    throw this.#authorizer.deny(user, this.#name);
  }

  #filterTarget(name: string | undefined): ParameterModel {
    const candidates = this.#method.parameters.filter(
      (parameter) =>
        isCollectionType(parameter.type) !== false &&
        (name === undefined || name === parameter.name || name === `p${parameter.index}`),
    );
    if (candidates.length === 1) return candidates[0]!;
    throw this.#misplaced(
      PreFilter,
      candidates.length > 1
        ? `could filter several parameters. Choose one with { filterTarget: '${candidates[0]!.name}' }.`
        : `finds no parameter${name === undefined ? '' : ` '${name}'`} that is an array, a Set or a Map.`,
    );
  }

  #checkResultType(): void {
    const { result, returns } = this.#method;
    if (result === 'async-iterable') {
      if (this.#postAuthorize) throw this.#misplaced(PostAuthorize, 'cannot judge a stream. Use @PostFilter.');
    } else if (this.#postFilter && isCollectionType(awaitedType(returns)) === false) {
      throw this.#misplaced(PostFilter, `can filter an array, a Set or a Map, and not ${formatType(returns)}.`);
    }
  }

  #misplaced(key: AnnotationKey, problem: string): VernalError {
    return new VernalError('GUARD_MISPLACED', `${this.#place(key)} ${problem}`);
  }

  #place({ annotationName }: AnnotationKey): string {
    const { location } = this.#method;
    return `@${annotationName} on ${this.#name}${location ? ` at ${formatLocation(location)}` : ''}`;
  }
}

function valueOf({ index, rest }: ParameterModel, args: Args): unknown {
  return rest ? args.slice(index) : args[index];
}
