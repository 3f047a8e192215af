import { VernalError } from '@vernal/core';
import { unsupportedType } from '../arguments/body-arguments.js';
import type { CorsPolicy } from '../cors/cors-policy.js';
import { ResponseStatusError } from '../errors/response-status-error.js';
import type { Exchange } from '../exchange/exchange.js';
import type { HandlerSteps } from '../handler/interceptor-chain.js';
import { PathPattern } from '../path/path-pattern.js';
import { PatternTrie } from '../path/pattern-trie.js';
import { notAcceptable } from '../reply/write-body.js';
import { type Condition, CONDITIONS, type RequestConditions } from './request-conditions.js';

/** One pattern of one handler. */
export interface Route {
  readonly pattern: PathPattern;
  readonly conditions: RequestConditions;
  readonly steps: HandlerSteps;
  readonly recover: Exchange['recover'];
  readonly cors: CorsPolicy | undefined;
  /** Where it was declared, for errors. */
  readonly place: string;
}

const ALL_METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'];

/** The trie narrows the routes, and Spring's comparator and the request's conditions choose among those left. */
export class RouteTable {
  readonly #trie: PatternTrie<Route>;
  readonly #usesParams: boolean;

  constructor(routes: readonly Route[]) {
    this.#trie = new PatternTrie(routes, (a, b) => PathPattern.compare(a.pattern, b.pattern));
    this.#usesParams = routes.some(({ conditions }) => conditions.params.length > 0);
  }

  /** Whether the choice depends on the fields of a form, as it does between two submit buttons. */
  needsForm(exchange: Exchange): boolean {
    return (
      this.#usesParams &&
      exchange.hasForm &&
      this.matching(exchange).some(({ conditions }) => conditions.params.length > 0)
    );
  }

  /** Chooses the route, and records its pattern and variables on the exchange. */
  select(exchange: Exchange, form: URLSearchParams | undefined): Route | undefined {
    const { path, method } = exchange;
    const candidates = this.#trie.candidates(path);
    let best: Route | undefined;
    let rival: Route | undefined;
    for (let at = 0; at < candidates.length; at++) {
      const route = candidates[at]!;
      if (best && PathPattern.compare(best.pattern, route.pattern) !== 0) break;
      const values = route.pattern.capture(path);
      if (!values || route.conditions.unmet(exchange, method, form)) continue;
      const order = best ? compareRanks(route.conditions.rank(exchange), best.conditions.rank(exchange)) : -1;
      // Between two types that the client likes equally, the first that was declared wins.
      if (
        order === 0 &&
        route.steps !== best!.steps &&
        route.conditions.produces.join() === best!.conditions.produces.join()
      ) {
        rival = route;
      }
      if (order >= 0) continue;
      best = route;
      rival = undefined;
      exchange.pattern = route.pattern;
      exchange.pathValues = values;
    }
    if (rival) throw ambiguity(`${method} ${path.raw} matches two handlers equally well.`, best!, rival);
    if (best && best.conditions.produces.length > 0) {
      const type = best.conditions.negotiate(exchange)!;
      exchange.produces = type.includes('*') ? undefined : type;
    }
    return best;
  }

  /** The routes whose pattern matches, the most specific first. */
  matching({ path }: Exchange): Route[] {
    return this.#trie.candidates(path).filter(({ pattern }) => pattern.matches(path));
  }
}

export function allowedMethods(routes: readonly Route[]): string {
  const declared = routes.flatMap(({ conditions: { methods } }) => (methods.length > 0 ? methods : ALL_METHODS));
  const allowed = new Set([...declared, ...(declared.includes('GET') ? ['HEAD'] : []), 'OPTIONS']);
  return ALL_METHODS.filter((method) => allowed.has(method)).join(', ');
}

/** Why none of the routes for a path took the request. Undefined if they only lack a header, which Spring makes a 404. */
export function refusal(
  routes: readonly Route[],
  exchange: Exchange,
  form: URLSearchParams | undefined,
): ResponseStatusError | undefined {
  const unmetBy = ({ conditions }: Route): Condition => conditions.unmet(exchange, exchange.method, form)!;
  const furthest = CONDITIONS.findLast((condition) => routes.some((route) => unmetBy(route) === condition));
  const nearest = routes.filter((route) => unmetBy(route) === furthest).map(({ conditions }) => conditions);
  const distinct = (read: (conditions: RequestConditions) => readonly string[]): string[] => [
    ...new Set(nearest.flatMap(read)),
  ];
  switch (furthest) {
    case 'method':
      return methodNotAllowed(exchange, allowedMethods(routes));
    case 'consumes':
      return unsupportedType(distinct(({ consumes }) => consumes.filter((type) => !type.startsWith('!'))));
    case 'produces':
      return notAcceptable(distinct(({ produces }) => produces));
    case 'params': {
      const wanted = distinct(({ mapping }) => [mapping.params.join(' and ')]);
      return new ResponseStatusError(400, `The parameters must satisfy: ${wanted.join(', or ')}.`);
    }
    default:
      return undefined;
  }
}

export function methodNotAllowed({ method }: Exchange, allowed: string): ResponseStatusError {
  return new ResponseStatusError(405, `${method} is not supported here.`, { headers: { Allow: allowed } });
}

/** An error for each pair of routes that no request could choose between. */
export function findDuplicates(routes: readonly Route[]): Error[] {
  const seen = new Map<string, Route>();
  const faults = new Map<string, Error>();
  for (const route of routes) {
    const { pattern, conditions } = route;
    const anonymous = pattern.text.replace(/\{(\*?)[\p{L}_$][\p{L}\p{N}_$-]*(?=[:}])/gu, '{$1').replace('{*}', '**');
    for (const method of conditions.methods.length > 0 ? conditions.methods : ['any method of']) {
      const key = `${method} ${anonymous} ${conditions.key}`;
      const first = seen.get(key) ?? seen.set(key, route).get(key)!;
      if (first.steps === route.steps) continue;
      faults.set(
        first.place + route.place,
        ambiguity(`Two handlers are mapped to ${method} ${pattern}.`, first, route),
      );
    }
  }
  return [...faults.values()];
}

function ambiguity(problem: string, ...routes: Route[]): VernalError {
  const lines = routes.map(({ pattern, place }) => `  ${pattern}   ${place}`).join('\n');
  return new VernalError(
    'ROUTE_AMBIGUOUS',
    `${problem}\n\n${lines}\n\nGive one of them another path, method or condition.`,
  );
}

function compareRanks(a: readonly number[], b: readonly number[]): number {
  return a.map((part, at) => part - b[at]!).find((difference) => difference !== 0) ?? 0;
}
