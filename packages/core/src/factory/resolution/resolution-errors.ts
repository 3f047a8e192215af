import type { AppliedAnnotation } from '../../annotations/annotations.js';
import { VernalError } from '../../errors/vernal-error.js';
import { reflectClass } from '../../reflection/reflect-class.js';
import type { TypeDescription } from '../../types/description.js';
import { formatType } from '../../types/format-type.js';
import { identityOf } from '../../types/match-type.js';
import { classInScope } from '../definitions/traits.js';
import {
  beanRows,
  NoSuchBeanDefinitionError,
  NoUniqueBeanDefinitionError,
  report,
  type Row,
  titleOf,
} from '../errors.js';
import type { BeanRecord, Container, Registry } from '../model.js';
import { beansOfType } from './candidates.js';
import { type InjectionPoint, pointRow } from './injection-point.js';

const SIMPLE = new Set(['string', 'number', 'boolean', 'bigint', 'literal', 'union']);

/** Whether a value of this type is a setting or an argument, and hardly ever a bean. */
export function isSimple(type: TypeDescription): boolean {
  return SIMPLE.has(type.kind) || (type.kind === 'array' && isSimple(type.element));
}

/** The beans that may be what a missing one was meant to be. Gathered once, since one mistake may cause many faults. */
interface Leads {
  readonly version: number;
  readonly byTypeName: Map<string, BeanRecord[]>;
  readonly erased: readonly BeanRecord[];
}

const leads = new WeakMap<Registry, Leads>();

function asker(point: InjectionPoint | undefined): [subject: string, rows: Row[]] {
  return point ? [titleOf(point.owner), [pointRow(point)]] : ['The caller', []];
}

export function noSuchBean(
  container: Container,
  point: InjectionPoint | undefined,
  type: TypeDescription,
  qualifiers: readonly AppliedAnnotation[],
): NoSuchBeanDefinitionError {
  const [subject, rows] = asker(point);
  const name = formatType(type);
  const marks = qualifiers.map(({ key, value }) => ` @${key.annotationName}(${value ? `'${String(value)}'` : ''})`);
  const passedOver = beansOfType(container, type).filter((record) => record !== point?.owner);
  const { byTypeName, erased } = leadsOf(container.registry);
  const namesakes = (type.kind === 'object-type' && byTypeName.get(type.name)) || [];
  const vague = madeAsSupertype(container, type);
  let action = `Annotate a class that is or implements ${name} with @Component(), or return one from a @Bean method.`;
  if (passedOver.length > 0) {
    rows.push(...beanRows('passed over', passedOver));
    action = marks.length > 0 ? 'Put that qualifier on one of them, or correct it.' : 'None of them is a candidate.';
  } else if (namesakes.length > 0) {
    rows.push(...beanRows('similar', namesakes));
    action = 'These have another type of the same name, or other type arguments. Check the import.';
  } else if (vague.length > 0) {
    rows.push(...beanRows('declared wider', vague));
    action += ` A factory method is matched by its return type: if one of these makes a ${name}, declare that.`;
  } else if (point && isSimple(type)) {
    action = "To inject a property, add @Value('${name}').";
  }
  if (passedOver.length === 0 && erased.length > 0 && !isSimple(type)) {
    rows.push(...beanRows('type erased', erased));
    action += ` Without the compile step, a @Bean method that is async or declares no class needs { provides: [${name}] }.`;
  }
  if (point?.parameter && point.owner.traits.model?.described === false && !point.member)
    action += ' Without the compile step a `?` is erased: write @Autowired({ required: false }).';
  const problem = `${subject} needs a bean of type ${name}${marks.join('')}, but there is none.`;
  return new NoSuchBeanDefinitionError(report(problem, rows, action));
}

export function noUniqueBean(
  point: InjectionPoint | undefined,
  type: TypeDescription,
  tied: readonly BeanRecord[],
): NoUniqueBeanDefinitionError {
  const [subject, rows] = asker(point);
  const name = formatType(type);
  const choose = point ? `choose one with @Qualifier('${tied[0]!.name}'), or ask for ${name}[]` : 'or ask by name';
  const message = report(
    `${subject} needs one ${name}, but ${tied.length} beans match.`,
    [...rows, ...beanRows('candidates', tied)],
    `Mark exactly one of them @Primary(), ${choose}.`,
  );
  const names = tied.map((record) => record.name);
  return new NoUniqueBeanDefinitionError(message, names);
}

export function noBeanNamed(name: string, subject: string, rows: readonly Row[]): NoSuchBeanDefinitionError {
  return new NoSuchBeanDefinitionError(report(`${subject} needs the bean '${name}', but there is none.`, rows));
}

/** The declared type says nothing that a bean could be matched by. */
export function notInjectable(point: InjectionPoint, type: TypeDescription): VernalError {
  const subject = titleOf(point.owner);
  if (type.kind === 'unreflected') {
    const message = report(
      `${subject} was built without Vernal's compile step, and the type of this dependency was erased.`,
      [pointRow(point)],
      'Plain tsc keeps only classes, and only with "emitDecoratorMetadata" and no circular import. Build with ' +
        '`vernal build`, run with `node --import @vernal/compiler/register`, or name a token with @Inject(token).',
    );
    return new VernalError('COMPILE_STEP_MISSING', message);
  }
  const reason = type.kind === 'unsupported' ? type.reason : 'it has no name, and beans are matched by name of type';
  const message = report(
    `${subject} needs a ${formatType(type)}, which cannot be injected: ${reason}.`,
    [pointRow(point)],
    "Declare it as a class, an interface or an alias, or choose the bean with @Qualifier('name').",
  );
  return new VernalError('TYPE_NOT_INJECTABLE', message);
}

/** The beans of factory methods that declare something which the wanted class extends or implements. */
function madeAsSupertype(container: Container, wanted: TypeDescription): BeanRecord[] {
  const type = classInScope(wanted);
  const supertypes = (type && reflectClass(type).type.supertypes) ?? [];
  return supertypes.flatMap((supertype) =>
    beansOfType(container, supertype).filter(
      ({ traits }) => traits.factoryMethod && identityOf(traits.type) === supertype.id,
    ),
  );
}

function hasErasedType({ traits: { factoryMethod, type, provides } }: BeanRecord): boolean {
  return factoryMethod?.described === false && type.kind === 'unreflected' && provides.length === 0;
}

function leadsOf(registry: Registry): Leads {
  const known = leads.get(registry);
  if (known?.version === registry.version) return known;
  const records = registry.all();
  const byTypeName = new Map<string, BeanRecord[]>();
  for (const record of records) {
    const { type, provides } = record.traits;
    const types = type.kind === 'object-type' ? [type, ...(type.supertypes ?? []), ...provides] : [];
    for (const name of new Set(types.flatMap((each) => (each.kind === 'object-type' ? each.name : [])))) {
      if (!byTypeName.has(name)) byTypeName.set(name, []);
      byTypeName.get(name)!.push(record);
    }
  }
  const gathered = { version: registry.version, byTypeName, erased: records.filter(hasErasedType) };
  leads.set(registry, gathered);
  return gathered;
}
