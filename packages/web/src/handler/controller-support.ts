import { type Class, type ClassModel, type MethodModel, Order, Priority, reflectClass } from '@vernal/core';
import { andThen, awaitedType, decapitalize, inTurn, nonNullType, type TypeDescription } from '@vernal/core/internal';
import { DataBinder } from '@vernal/validation';
import { ModelAttribute, SessionAttributes } from '../arguments/argument-annotations.js';
import type { BindingSetup } from '../arguments/argument-context.js';
import { contextTypeOf } from '../arguments/known-types.js';
import type { Exchange } from '../exchange/exchange.js';
import { mappingError } from '../mapping/find-handler-methods.js';
import { RequestMapping } from '../mapping/mapping-annotations.js';
import type { Pages } from '../view/pages.js';
import { ControllerAdvice, ExceptionHandler, InitBinder } from './controller-annotations.js';
import { Invocable, type MethodContext, type OwnedBean } from './invocable.js';
import { prepareResultWriter, type ResultWriter } from './result-writer.js';

export interface ErrorMethod {
  /** A class, or the name of one of JavaScript's own. Undefined takes anything. */
  readonly classes: readonly (Class | string | undefined)[];
  readonly invocable: Invocable;
  readonly writer: ResultWriter;
}

/** What surrounds the handlers of one controller: its own support methods, and those of the advices that apply. */
export interface ControllerSupport {
  readonly context: MethodContext;
  /** Runs the `@ModelAttribute` methods, if there are any. */
  readonly fillModel: ((exchange: Exchange) => void | Promise<void>) | undefined;
  /** One list for each bean, the controller's first. */
  readonly errorMethods: readonly (readonly ErrorMethod[])[];
}

/** Prepares the support methods of controllers and advices. */
export class SupportBuilder {
  readonly #advices: readonly OwnedBean[];
  readonly #errorMethods = new Map<OwnedBean, Promise<ErrorMethod[]>>();

  constructor(
    beans: readonly OwnedBean[],
    private readonly setup: BindingSetup,
    private readonly pages: Pages,
  ) {
    const orderOf = ({ annotations }: OwnedBean): number =>
      annotations.get(Order) ?? annotations.get(Priority) ?? 2 ** 31;
    this.#advices = beans.filter(isAdvice).sort((a, b) => orderOf(a) - orderOf(b));
  }

  /** With no controller, gives what applies to a request that has none, such as a 404. */
  async build(controller: OwnedBean | undefined): Promise<ControllerSupport> {
    const advices = this.#advices.filter((advice) => advice !== controller && appliesTo(advice, controller?.model));
    const own = controller ? [controller] : [];
    const sessionAttributes = controller?.model.annotations.get(SessionAttributes) ?? [];
    const plain: MethodContext = { ...this.setup, sessionAttributes, initBinder: undefined };
    const context = { ...plain, initBinder: await prepareInitBinders([...advices, ...own], plain) };
    const errorMethods: ErrorMethod[][] = [];
    for (const bean of [...own, ...advices]) errorMethods.push(await this.#errorMethodsOf(bean, plain));
    return { context, fillModel: await prepareModelMethods([...advices, ...own], context), errorMethods };
  }

  #errorMethodsOf(bean: OwnedBean, context: MethodContext): Promise<ErrorMethod[]> {
    if (!this.#errorMethods.has(bean)) this.#errorMethods.set(bean, prepareErrorMethods(bean, context, this.pages));
    return this.#errorMethods.get(bean)!;
  }
}

export function isAdvice({ model }: OwnedBean): boolean {
  return model.annotations.has(ControllerAdvice);
}

function appliesTo(advice: OwnedBean, controller: ClassModel | undefined): boolean {
  const { assignableTypes = [], annotations = [] } = advice.model.annotations.get(ControllerAdvice)!;
  if (assignableTypes.length + annotations.length === 0) return true;
  return (
    controller !== undefined &&
    (assignableTypes.some((type) => controller.class === type || controller.class.prototype instanceof type) ||
      annotations.some((annotation) => controller.annotations.has(annotation)))
  );
}

async function prepareInitBinders(
  beans: readonly OwnedBean[],
  context: MethodContext,
): Promise<MethodContext['initBinder']> {
  const methods: { names: readonly string[]; invocable: Invocable }[] = [];
  for (const bean of beans) {
    for (const method of bean.model.annotatedMethods) {
      const names = method.annotations.get(InitBinder);
      if (!names) continue;
      if (!method.parameters.some(({ type }) => contextTypeOf(type) === 'DataBinder')) {
        throw mappingError(bean.model, method, 'An @InitBinder method needs a DataBinder parameter.');
      }
      methods.push({ names, invocable: await Invocable.prepare(bean, method, context) });
    }
  }
  if (methods.length === 0) return undefined;
  return (exchange, name, alias = name) => {
    const binder = (exchange.state.binder = new DataBinder(name));
    const applicable = methods.filter(
      ({ names }) => names.length === 0 || names.includes(name) || names.includes(alias),
    );
    return andThen(
      inTurn(applicable, ({ invocable }) => invocable.invoke(exchange)),
      () => binder,
    );
  };
}

async function prepareModelMethods(
  beans: readonly OwnedBean[],
  context: MethodContext,
): Promise<ControllerSupport['fillModel']> {
  const methods: { name: string | undefined; invocable: Invocable }[] = [];
  for (const bean of beans) {
    for (const method of bean.model.annotatedMethods) {
      const attribute = method.annotations.get(ModelAttribute);
      if (!attribute) continue;
      if (method.annotations.has(RequestMapping)) {
        throw mappingError(
          bean.model,
          method,
          'A handler cannot also be a @ModelAttribute method. Take a Model parameter.',
        );
      }
      methods.push({
        name: attribute.name ?? resultName(method),
        invocable: await Invocable.prepare(bean, method, context),
      });
    }
  }
  if (methods.length === 0) return undefined;
  return (exchange) => {
    const { model } = exchange.state;
    return inTurn(methods, ({ name, invocable }) => {
      if (name !== undefined && model.containsAttribute(name)) return;
      return andThen(invocable.invoke(exchange), (value) => name !== undefined && model.addAttribute(name, value));
    });
  };
}

/** Spring names the attribute after its type. Anything that has no such name is called after the method. */
function resultName(method: MethodModel): string | undefined {
  const type = nonNullType(awaitedType(method.returns));
  if (type.kind === 'void' || type.kind === 'undefined') return undefined;
  const named = type.kind === 'object-type' && type.id !== undefined && !type.id.startsWith('global#');
  return named ? decapitalize(type.name) : method.name;
}

async function prepareErrorMethods(bean: OwnedBean, context: MethodContext, pages: Pages): Promise<ErrorMethod[]> {
  const prepared: ErrorMethod[] = [];
  const taken = new Set<Class | string | undefined>();
  for (const method of bean.model.annotatedMethods) {
    const listed = method.annotations.get(ExceptionHandler);
    if (!listed) continue;
    const refuse = (problem: string): Error => mappingError(bean.model, method, problem);
    const parameter = method.parameters.find(
      ({ type, annotations }) => annotations.list.length === 0 && !contextTypeOf(type),
    );
    if (listed.length === 0 && !parameter)
      throw refuse('An @ExceptionHandler needs the class of an error, or a parameter of it.');
    const classes = listed.length > 0 ? listed.map(keyOf) : await classesOf(parameter!.type, refuse);
    for (const type of classes) {
      if (taken.has(type)) throw refuse('Two @ExceptionHandler methods of this class take the same error.');
      taken.add(type);
    }
    const given = new Map(parameter ? [[parameter.index, (exchange: Exchange) => exchange.state.caught]] : []);
    const invocable = await Invocable.prepare(bean, method, context, given);
    prepared.push({ classes, invocable, writer: await prepareResultWriter(bean.model, method, pages) });
  }
  return prepared;
}

async function classesOf(type: TypeDescription, refuse: (problem: string) => Error): Promise<ErrorMethod['classes']> {
  if (type.kind === 'unknown' || type.kind === 'any') return [undefined];
  if (type.kind === 'union') {
    const classes = [];
    for (const member of type.members) classes.push(...(await classesOf(member, refuse)));
    return classes;
  }
  if (type.kind === 'object-type' && type.id?.startsWith('global#')) return [type.name];
  if (type.kind === 'object-type' && type.load) return [keyOf(await type.load())];
  throw refuse("The type of an @ExceptionHandler's parameter must be a class, or the annotation must list classes.");
}

/** JavaScript's own errors go by name, since a test runner's sandbox has copies of them that Node's modules do not use. */
export function keyOf(type: Class): Class | string {
  const builtIn = /Error$|^DOMException$/.test(type.name) && type.name in globalThis && !reflectClass(type).described;
  return builtIn ? type.name : type;
}
