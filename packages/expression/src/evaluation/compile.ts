import { types } from 'node:util';
import { type Fail, failAt } from '../errors/expression-errors.js';
import { bareName, type Node, type Operation, type Step } from '../syntax/syntax-tree.js';
import { ABSENT, callMethod, checkName, readIndex, readProperty } from './members.js';
import { applyUnary, binaryOperator } from './operators.js';
import { after, collect, fold } from './pending.js';
import { admit, admitResult, type Evaluate, type Scope } from './scope.js';
import { selectOrProject } from './selection.js';
import { describe, isRecord, toBoolean, toText } from './values.js';

/** Goes on from the value on its left. */
type Link = (left: unknown, scope: Scope) => unknown;

/** Turns a syntax tree into closures. `source` is for the errors that they throw. */
export function compile(node: Node, source: string): Evaluate {
  const fail = failAt(source, node.at);
  switch (node.kind) {
    case 'literal':
      return () => node.value;
    case 'variable':
      return compileVariable(node.name, fail);
    case 'bean':
      return (scope) => {
        const bean = scope.context.resolveBean?.(node.name);
        return bean === undefined ? fail(`There is no bean '${node.name}' here`) : admit(bean, scope, fail);
      };
    case 'function': {
      const args = compileAll(node.args, source);
      return (scope) => {
        const callee = variable(node.name, scope);
        if (typeof callee !== 'function') return fail(`There is no function #${node.name}`);
        return after(args(scope), (values: unknown[]) => admitResult(callee(...values), scope, fail));
      };
    }
    case 'list':
      return compileAll(node.items, source);
    case 'template': {
      const parts = compileAll(node.items, source);
      return (scope) =>
        after(parts(scope), (values: unknown[]) => values.map((value) => toText(value ?? '', fail)).join(''));
    }
    case 'map': {
      const pairs = compileAll(
        node.keys.flatMap((key, index) => [key, node.values[index]!]),
        source,
      );
      return (scope) => after(pairs(scope), (values: unknown[]) => toRecord(values, fail));
    }
    case 'path':
      return chain(
        node.start ? compile(node.start, source) : compileVariable('this', fail),
        node.steps.map((step, index) => compileStep(step, source, index === 0 && !node.start)),
      );
    case 'unary': {
      const operand = compile(node.operand, source);
      const { operator } = node;
      if (operator === '!') return (scope) => after(operand(scope), (value) => !truthOf(value, scope, fail));
      return (scope) => after(operand(scope), (value) => applyUnary(operator, value, fail));
    }
    case 'binary': {
      const whole = wholeOperations(node.first, node.rest);
      return chain(
        compile(node.first, source),
        node.rest.map((operation, index) => compileOperation(operation, source, index < whole)),
      );
    }
    case 'elvis': {
      const [value, otherwise] = [compile(node.value, source), compile(node.otherwise, source)];
      return (scope) => after(value(scope), (found) => (found === null || found === '' ? otherwise(scope) : found));
    }
    case 'ternary': {
      const condition = compile(node.condition, source);
      const [value, otherwise] = [compile(node.value, source), compile(node.otherwise, source)];
      return (scope) => after(condition(scope), (holds) => (truthOf(holds, scope, fail) ? value : otherwise)(scope));
    }
  }
}

function truthOf(value: unknown, { context }: Scope, fail: Fail): boolean {
  if (context.strictBooleans && typeof value === 'string') fail('A boolean is needed here, but this is text');
  return toBoolean(value, fail);
}

function compileAll(nodes: readonly Node[], source: string): Evaluate {
  const parts = nodes.map((node) => compile(node, source));
  return (scope) => collect(parts, (part) => part(scope));
}

function chain(first: Evaluate, links: readonly Link[]): Evaluate {
  return (scope) => fold(links, first(scope), (left, link) => link(left, scope));
}

function compileVariable(name: string, fail: Fail): Evaluate {
  if (name === 'root') return (scope) => admit(scope.context.root, scope, fail);
  if (name !== 'this') return (scope) => admit(variable(name, scope), scope, fail);
  return (scope) => (scope.element ? scope.element.value : admit(scope.context.root, scope, fail));
}

function variable(name: string, { context: { variables } }: Scope): unknown {
  return variables && Object.hasOwn(variables, name) ? variables[name] : undefined;
}

function toRecord(keysAndValues: readonly unknown[], fail: Fail): Record<string, unknown> {
  const record: Record<string, unknown> = {};
  for (let index = 0; index < keysAndValues.length; index += 2) {
    const key = toText(keysAndValues[index], fail);
    checkName(key, fail);
    record[key] = keysAndValues[index + 1];
  }
  return record;
}

/**
 * How many of a run's first operations have only whole literals in them. These are Java's integers, so `7 / 2` is 3.
 * A value from the program is never one, or a price would be divided differently whenever it had no cents.
 */
function wholeOperations(first: Node, rest: readonly Operation[]): number {
  if (!isWhole(first)) return 0;
  const end = rest.findIndex(({ operand }) => !isWhole(operand));
  return end < 0 ? rest.length : end;
}

function isWhole(node: Node): boolean {
  if (node.kind === 'unary') return isWhole(node.operand);
  if (node.kind === 'binary') return wholeOperations(node.first, node.rest) === node.rest.length;
  return node.kind === 'literal' && node.whole === true;
}

function truncated(value: unknown): unknown {
  return typeof value === 'number' ? Math.trunc(value) + 0 : value;
}

function compileOperation({ at, operator, operand }: Operation, source: string, whole: boolean): Link {
  const fail = failAt(source, at);
  const right = compile(operand, source);
  if (operator === 'and' || operator === 'or') {
    const decisive = operator === 'or';
    return (left, scope) =>
      truthOf(left, scope, fail) === decisive ? decisive : after(right(scope), (value) => truthOf(value, scope, fail));
  }
  const apply = binaryOperator(operator, fail);
  if (whole) return (left, scope) => truncated(apply(left, right(scope)));
  return (left, scope) => after(right(scope), (value) => apply(left, value));
}

function compileStep(step: Step, source: string, opensPath: boolean): Link {
  const fail = failAt(source, step.at);
  if (step.kind === 'property' && opensPath) return compileName(step.name, fail);
  const link = compileAccess(step, source, fail);
  const what = 'name' in step ? `'${step.name}'` : 'the elements';
  return (target, scope) =>
    target !== null ? link(target, scope) : step.safe ? null : fail(`Cannot use ${what} of null`);
}

/** A name with nothing before it: a property of the current object, or else whatever the context makes of it. */
function compileName(name: string, fail: Fail): Link {
  return (target, scope) => {
    const value = target === null ? ABSENT : readProperty(target, name, fail);
    if (value !== ABSENT) return admit(value, scope, fail);
    const resolved = scope.element ? undefined : scope.context.resolveProperty?.(name);
    return resolved === undefined ? fail(`Nothing is named '${name}' here`) : admit(resolved, scope, fail);
  };
}

function compileAccess(step: Step, source: string, fail: Fail): Link {
  switch (step.kind) {
    case 'property':
      return (target, scope) => {
        const value = readProperty(target, step.name, fail);
        if (value === ABSENT) fail(`There is no property '${step.name}' on ${describe(target)}`);
        return admit(value, scope, fail);
      };
    case 'method': {
      const args = compileAll(step.args, source);
      return (target, scope) =>
        after(args(scope), (values: unknown[]) =>
          admitResult(callMethod(target, step.name, values, fail), scope, fail),
        );
    }
    case 'index': {
      const index = compile(step.index, source);
      const name = bareName(step.index);
      return (target, scope) => {
        // Spring evaluates an index against the root, even inside a selection.
        const key = name && (isRecord(target) || types.isMap(target)) ? name : index({ ...scope, element: undefined });
        return after(key, (value) => admit(readIndex(target, value, fail), scope, fail));
      };
    }
    default: {
      const body = compile(step.body, source);
      return (target, scope) => selectOrProject(step.kind, target, body, scope, fail);
    }
  }
}
