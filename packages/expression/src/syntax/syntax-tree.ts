export type BinaryOperator =
  'or' | 'and' | '==' | '!=' | '<' | '<=' | '>' | '>=' | 'matches' | 'between' | '+' | '-' | '*' | '/' | '%' | '^';

/** One operator and its right operand, in a run such as `a + b - c`. Runs are flat, so a long one needs no stack. */
export interface Operation {
  readonly at: number;
  readonly operator: BinaryOperator;
  readonly operand: Node;
}

/** Something done to the value on its left. A `safe` step gives null for null. */
export type Step = { readonly at: number; readonly safe: boolean } & (
  | { readonly kind: 'property'; readonly name: string }
  | { readonly kind: 'method'; readonly name: string; readonly args: readonly Node[] }
  | { readonly kind: 'index'; readonly index: Node }
  | { readonly kind: 'all' | 'first' | 'last' | 'project'; readonly body: Node }
);

/** `at` is the position in the source. A path with no `start` begins at the current object. */
export type Node = { readonly at: number } &
  /** `whole` marks a number that is written with no point, exponent, `f` or `d`. */
  (
    | { readonly kind: 'literal'; readonly value: unknown; readonly whole?: boolean }
    | { readonly kind: 'variable' | 'bean'; readonly name: string }
    | { readonly kind: 'function'; readonly name: string; readonly args: readonly Node[] }
    | { readonly kind: 'list' | 'template'; readonly items: readonly Node[] }
    | { readonly kind: 'map'; readonly keys: readonly Node[]; readonly values: readonly Node[] }
    | { readonly kind: 'path'; readonly start?: Node; readonly steps: readonly Step[] }
    | { readonly kind: 'unary'; readonly operator: '!' | '-' | '+'; readonly operand: Node }
    | { readonly kind: 'binary'; readonly first: Node; readonly rest: readonly Operation[] }
    | { readonly kind: 'elvis'; readonly value: Node; readonly otherwise: Node }
    | { readonly kind: 'ternary'; readonly condition: Node; readonly value: Node; readonly otherwise: Node }
  );

/** The name, if the node is nothing but one. As the key of a map it stands for itself: `{a: 1}[a]`. */
export function bareName(node: Node): string | undefined {
  if (node.kind !== 'path' || node.start || node.steps.length !== 1) return undefined;
  const [step] = node.steps;
  return step?.kind === 'property' ? step.name : undefined;
}
