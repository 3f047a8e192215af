import type { TypeDescription } from '@vernal/core/internal';
import { BindRun, FAILED } from '../binding/bind-run.js';
import { DEFAULT_LIMITS } from '../binding/limits.js';
import { ConstraintChecker } from '../constraints/check-constraints.js';
import { formatPath, parsePath } from '../result/field-path.js';
import { assertCheckable } from '../shape/assert-checkable.js';
import { type Conversions, describeShape } from '../shape/describe-shape.js';
import { FormNode } from '../text/text-node.js';
import { TextReader } from '../text/text-reader.js';
import { kebabCase, nearestKey } from './nearest-key.js';
import { type PropertyEntries, type PropertyEntry, PropertyNode } from './property-node.js';

export interface BoundProperties<T, E> {
  /** Incomplete, or undefined, if there are faults. */
  readonly target: T;
  /** `message` reads after the key. `entry` is absent where no source has the key. */
  readonly faults: readonly { readonly key: string; readonly message: string; readonly entry?: E | undefined }[];
  /** The keys under the prefix that no field took. Environment variables are left out, being shared with everything. */
  readonly unknown: readonly { readonly entry: E; readonly nearest?: string | undefined }[];
}

export interface PropertiesOptions<T> {
  /** Where the type is declared, for the errors of preparation. */
  readonly place: string;
  /** The object to fill. The default is a new one. */
  readonly target?: T | undefined;
  readonly conversions?: Conversions | undefined;
}

const LIMITS = { ...DEFAULT_LIMITS, maxIndex: Infinity };

/** Binds the keys under a prefix as Spring Boot does. The sources are given from the highest precedence down. */
export async function bindProperties<T = unknown, E extends PropertyEntry = PropertyEntry>(
  type: TypeDescription,
  prefix: string,
  sources: readonly PropertyEntries<E>[],
  options: PropertiesOptions<T>,
): Promise<BoundProperties<T, E>> {
  const shape = await describeShape(type, options.conversions);
  assertCheckable(shape, options.place, ({ access }) => access === 'open');

  const used = new Set<E>();
  const root = parsePath(prefix).reduce<PropertyNode<E> | undefined>(
    (node, step) => node?.child(step),
    PropertyNode.of(sources, used),
  );
  const run = new BindRun(prefix, LIMITS);
  const entries = new Map<string, E | undefined>();
  const reader = new TextReader(run, 'properties', (node) => {
    if (!(node instanceof PropertyNode)) return;
    const { entry, remainders } = node as PropertyNode<E>;
    entries.set(formatPath(run.path), entry ?? (remainders.every(isIndexed) ? remainders[0]?.entry : undefined));
  });
  const value = reader.read(shape, root ?? new FormNode(), options.target);
  if (value !== FAILED) new ConstraintChecker(shape, []).check(value, run);

  const result = run.finish<T>(value === FAILED ? undefined : value);
  const faults = result.getAllErrors().map(({ field = '', defaultMessage }) => ({
    key: join(
      prefix,
      field.replace(/\[[^\]]*\]|[^[]+/g, (part) => (part.startsWith('[') ? part : kebabCase(part))),
    ),
    message: defaultMessage,
    // An item of a comma-separated list has the entry of its list.
    entry: entries.get(field) ?? entries.get(field.replace(/\[\d+\]$/, '')),
  }));
  const unknown = (root?.remainders ?? [])
    .filter(
      ({ entry, source }) => !used.has(entry) && !source.environment && !faults.some((fault) => fault.entry === entry),
    )
    .map(({ entry, steps }) => {
      const nearest = nearestKey(shape, steps);
      return { entry, nearest: nearest && join(prefix, nearest.replace(/^\./, '')) };
    });
  return { target: result.target, faults, unknown };
}

function isIndexed({ steps }: { readonly steps: readonly string[] }): boolean {
  return /^\d+$/.test(steps[0] ?? '');
}

function join(prefix: string, path: string): string {
  return prefix === '' || path === '' || path.startsWith('[') ? prefix + path : `${prefix}.${path}`;
}
