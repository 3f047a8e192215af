/** What an expression can see. It can reach nothing else. */
export interface EvaluationContext {
  /** The object whose properties and methods need no prefix. It is also `#root`. */
  readonly root?: unknown;
  /** The values of `#name`, and the functions of `#name(…)`. One that is not set is null. */
  readonly variables?: Readonly<Record<string, unknown>>;
  /** Makes `and`, `or`, `!` and `?:` refuse words such as 'yes', which they otherwise take for booleans. */
  readonly strictBooleans?: boolean;
  /** Gives the bean for `@name`. For `&name`, the name that it receives starts with `&`. */
  resolveBean?(name: string): unknown;
  /** Gives the value of a name that the root does not have, or `undefined` if the name is unknown. */
  resolveProperty?(name: string): unknown;
}
