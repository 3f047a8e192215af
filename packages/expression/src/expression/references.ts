import { bareName, type Node, type Step } from '../syntax/syntax-tree.js';

/** The names that an expression takes from its context, each once, so that they can be checked before it runs. */
export interface ExpressionReferences {
  /** Properties of the root: `principal` in `principal.name` or `#root.principal`. */
  readonly properties: readonly string[];
  /** Methods of the root: `hasRole` in `hasRole('ADMIN')`. */
  readonly methods: readonly string[];
  /** `id` in `#id`. Never `root` or `this`. */
  readonly variables: readonly string[];
  /** `reverse` in `#reverse(name)`. */
  readonly functions: readonly string[];
  /** `clock` in `@clock`. */
  readonly beans: readonly string[];
}

export function findReferences(tree: Node): ExpressionReferences {
  const [properties, methods, variables, functions, beans] = [names(), names(), names(), names(), names()];

  function visitStep(step: Step, onRoot: boolean, atRoot: boolean): void {
    if (step.kind === 'property') {
      if (onRoot) properties.add(step.name);
    } else if (step.kind === 'method') {
      if (onRoot) methods.add(step.name);
      for (const arg of step.args) visit(arg, atRoot);
    } else if (step.kind === 'index') {
      if (!bareName(step.index)) visit(step.index, true);
    } else visit(step.body, false);
  }

  function visit(node: Node, atRoot: boolean): void {
    if (node.kind === 'bean') beans.add(node.name);
    if (node.kind === 'function') functions.add(node.name);
    if (node.kind === 'variable' && node.name !== 'root' && node.name !== 'this') variables.add(node.name);
    for (const child of childrenOf(node)) visit(child, atRoot);
    if (node.kind !== 'path') return;
    const start = !node.start ? 'this' : node.start.kind === 'variable' ? node.start.name : undefined;
    const startsAtRoot = start === 'root' || (start === 'this' && atRoot);
    node.steps.forEach((step, index) => visitStep(step, startsAtRoot && index === 0, atRoot));
  }

  visit(tree, true);
  return {
    properties: [...properties],
    methods: [...methods],
    variables: [...variables],
    functions: [...functions],
    beans: [...beans],
  };
}

const names = (): Set<string> => new Set();

function childrenOf(node: Node): readonly Node[] {
  switch (node.kind) {
    case 'function':
      return node.args;
    case 'list':
    case 'template':
      return node.items;
    case 'map':
      return [...node.keys, ...node.values];
    case 'path':
      return node.start ? [node.start] : [];
    case 'unary':
      return [node.operand];
    case 'binary':
      return [node.first, ...node.rest.map(({ operand }) => operand)];
    case 'elvis':
      return [node.value, node.otherwise];
    case 'ternary':
      return [node.condition, node.value, node.otherwise];
    default:
      return [];
  }
}
