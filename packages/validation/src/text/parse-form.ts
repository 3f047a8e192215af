import type { BindRun } from '../binding/bind-run.js';
import { parsePath } from '../result/field-path.js';
import { FormNode } from './text-node.js';

/** The fields of a form: a `URLSearchParams`, a `FormData`, or any list of names and values. */
export type FormFields = Iterable<readonly [name: string, value: unknown]>;

/** Builds the tree of a form. Undefined, with an error, if the form is past a limit. */
export function parseForm(fields: FormFields, run: BindRun): FormNode | undefined {
  const { maxFields, maxDepth } = run.limits;
  const root = new FormNode();
  const refuse = (message: string): undefined => void run.fail('limit', message);
  const reach = (steps: readonly string[]): FormNode => steps.reduce((node, step) => node.reach(step), root);
  let count = 0;
  for (const [name, value] of fields) {
    if (++count > maxFields) return refuse(`has more than ${maxFields} fields`);
    const steps = parsePath(name.endsWith('[]') ? name.slice(0, -2) : name, maxDepth + 1);
    if (steps.length > maxDepth) return refuse(`has a field that is nested more than ${maxDepth} deep`);
    if (steps.length === 0) continue;
    reach(steps).values.push(value);
    // Spring's marker: `_tags` says that the form has `tags`, even though nothing in it was ticked.
    if (/^_[^_]/.test(name)) reach([steps[0]!.slice(1), ...steps.slice(1)]).marked = true;
  }
  return root;
}
