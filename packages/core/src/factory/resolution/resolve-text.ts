import { convertValue } from '../../conversion/convert-value.js';
import { scalarOf } from '../../conversion/scalar-types.js';
import { messageOf, VernalError } from '../../errors/vernal-error.js';
import type { TypeDescription } from '../../types/description.js';
import { nonNullType } from '../../types/match-type.js';
import { BeanCreationError, report, titleOf } from '../errors.js';
import type { BeanRecord, Supply, TextSource } from '../model.js';
import { type InjectionPoint, pointRow } from './injection-point.js';
import { faulty, NO_NEEDS } from './supplies.js';

/** Supplies a text with its placeholders and expressions resolved. The beans that an expression names come first. */
export function resolveText(owner: BeanRecord, text: string, source: TextSource): Supply {
  const { registry, extensions } = owner.container;
  const resolved = extensions.text?.placeholders(text, source) ?? text;
  // A property whose value merely looks like an expression, as a password may, stays text.
  const expression = text.includes('#{') ? extensions.text?.expression(resolved) : undefined;
  if (!expression) return { needs: NO_NEEDS, build: () => resolved };
  const needs = expression.names
    .map((name) => registry.find(name))
    .filter((record): record is BeanRecord => record?.traits.scope === 'singleton');
  return { needs, build: () => expression.evaluate(), deferred: true };
}

/**
 * Resolves a value and converts it, during the plan where it depends on no bean. Whatever goes wrong, then or later, is
 * put in its place by `explain`.
 */
export function converted(
  resolve: () => Supply,
  convert: (value: unknown) => unknown,
  explain: (error: unknown) => Error,
): Supply {
  try {
    const supply = resolve();
    if (supply.fault) return supply;
    const build = (beans: readonly unknown[]): unknown => convert(supply.build ? supply.build(beans) : beans[0]);
    if (supply.needs.length === 0 && !supply.deferred) build(NO_NEEDS);
    return {
      ...supply,
      build(beans) {
        try {
          return build(beans);
        } catch (error) {
          throw explain(error);
        }
      },
    };
  } catch (error) {
    return faulty(explain(error));
  }
}

/** Converts a configured value. As in Spring, text for a record is read as the lines of a `.properties` file. */
export function convertFor({ container }: BeanRecord, value: unknown, type: TypeDescription): unknown {
  const wanted = nonNullType(type);
  const isRecord = wanted.kind === 'object-type' && (wanted.id === 'global#Record' || wanted.index !== undefined);
  const entries = isRecord && typeof value === 'string' ? container.extensions.text?.properties(value) : undefined;
  return convertValue(entries ?? value, type);
}

/** `@Value`. */
export function resolveAnnotatedText(point: InjectionPoint, text: string): Supply {
  const { owner } = point;
  const resolver = owner.container.extensions.text;
  if (!resolver && /[$#]\{/.test(text)) {
    const problem = `${titleOf(owner)} has @Value('${text}'), but a bean factory alone has no properties.`;
    const message = report(problem, [pointRow(point)], 'Use an application context from @vernal/context.');
    return faulty(new VernalError('CAPABILITY_MISSING', message));
  }
  if (point.type.kind === 'unreflected' && !text.startsWith('#{')) {
    // Left as text, 'false' would be true and '80' + 1 would be '801'.
    const problem = `${titleOf(owner)} was built without Vernal's compile step, and the type for @Value('${text}') was erased.`;
    const action =
      'Write out a type that plain tsc keeps, as in `port: number = 80`, with no union. Or use `vernal build`.';
    return faulty(new VernalError('COMPILE_STEP_MISSING', report(problem, [pointRow(point)], action)));
  }
  return converted(
    () => resolveText(owner, text, 'annotation'),
    (value) => (meansAbsent(value, point) ? undefined : convertFor(owner, value, point.type)),
    (cause) => {
      const origin = resolver?.origin(text);
      const problem = `${titleOf(owner)} cannot be given @Value('${text}'). ${messageOf(cause)}`;
      const rows = origin ? [pointRow(point), ['set by', origin] as const] : [pointRow(point)];
      return new BeanCreationError(owner.name, report(problem, rows), { cause });
    },
  );
}

/** `${port:#{null}}` and `${port:}` are Spring's ways to say that an optional setting may be missing. */
function meansAbsent(value: unknown, { type, optional }: InjectionPoint): boolean {
  if (value !== null && value !== '') return false;
  const kinds = type.kind === 'union' ? type.members.map(({ kind }) => kind) : [];
  if (kinds.includes('null') || !(optional || kinds.includes('undefined'))) return false;
  const wanted = nonNullType(type);
  const choices = wanted.kind === 'union' ? wanted.members : [wanted];
  return value === null || choices.every((choice) => scalarOf(choice)?.is('') === false);
}
