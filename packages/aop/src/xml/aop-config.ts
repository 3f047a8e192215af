import {
  type BeanFactoryPostProcessor,
  type Class,
  type ClassModel,
  type ConfigurableBeanFactory,
  Environment,
  MethodInterceptor,
  reflectClass,
  type SmartInitializingSingleton,
  type XmlElement,
  type XmlReaderContext,
} from '@vernal/core';
import { formatLocation, isAssignable } from '@vernal/core/internal';
import { adviceAdvisor } from '../aspect/advice-advisor.js';
import type { AdviceKind } from '../aspect/advice-interceptors.js';
import { Introduction } from '../aspect/introduction.js';
import { PointcutAdvisor } from '../aspect/pointcut-advisor.js';
import { findPointcut } from '../aspect/read-aspect.js';
import { Weaver } from '../aspect/weaver.js';
import { parsePointcut } from '../pointcut/parse-pointcut.js';
import type { PointcutSource } from '../pointcut/pointcut-error.js';

/** Weaving gives what both ask for, whatever their values: every public method is advised, on `this` too. */
export const PROXY_ATTRIBUTES = ['proxy-target-class', 'expose-proxy'];

const POINTCUT = ['pointcut', 'pointcut-ref'];
const ADVICE = new Map<string, string[]>([
  ['around', []],
  ['before', []],
  ['after', []],
  ['after-returning', ['returning']],
  ['after-throwing', ['throwing']],
]);

/** An element, with what is needed to complain about it once every file has been read. */
interface Declared {
  readonly element: XmlElement;
  readonly context: XmlReaderContext;
}

/** Collects the `<aop:config>` elements of a context, and applies them when all the beans they name are defined. */
export class AopConfig implements BeanFactoryPostProcessor, SmartInitializingSingleton {
  readonly #pointcuts = new Map<string, XmlElement>();
  readonly #declared: Declared[] = [];
  readonly #implementations = new Map<XmlElement, Class>();
  #factory!: ConfigurableBeanFactory;

  async read(config: XmlElement, context: XmlReaderContext): Promise<void> {
    context.expect(config, PROXY_ATTRIBUTES, ['pointcut', 'advisor', 'aspect']);
    for (const element of config.children) {
      if (element.name === 'pointcut') {
        this.#readPointcut(element, context);
        continue;
      }
      if (element.name === 'advisor') context.expect(element, ['id', 'advice-ref!', 'order', ...POINTCUT]);
      else await this.#readAspect(element, context);
      this.#declared.push({ element, context });
    }
  }

  postProcessBeanFactory(factory: ConfigurableBeanFactory): void {
    this.#factory = factory;
    const weaver = Weaver.of(factory);
    for (const element of this.#pointcuts.values())
      weaver.attempt(() => parsePointcut(this.#source(element, 'expression')));
    for (const declared of this.#declared)
      weaver.attempt(() =>
        declared.element.name === 'advisor' ? this.#addAdvisor(declared) : this.#addAspect(declared),
      );
  }

  afterSingletonsInstantiated(): void {
    Weaver.of(this.#factory).reportUnmatched((message) => this.#factory.logger.warn(message));
  }

  #readPointcut(element: XmlElement, context: XmlReaderContext): void {
    context.expect(element, ['id!', 'expression!']);
    const id = element.attributes.get('id')!;
    const other = this.#pointcuts.get(id);
    if (other)
      throw context.error(element, `The pointcut '${id}' is also defined at ${formatLocation(other.location)}`);
    this.#pointcuts.set(id, element);
  }

  async #readAspect(aspect: XmlElement, context: XmlReaderContext): Promise<void> {
    context.expect(aspect, ['id', 'ref', 'order'], ['pointcut', 'declare-parents', ...ADVICE.keys()]);
    for (const element of aspect.children) {
      if (element.name === 'pointcut') this.#readPointcut(element, context);
      else if (element.name !== 'declare-parents')
        context.expect(element, ['method!', 'arg-names', ...POINTCUT, ...ADVICE.get(element.name)!]);
      else {
        context.expect(element, ['types-matching!', 'implement-interface!', 'default-impl', 'delegate-ref']);
        if (oneOf({ element, context }, 'default-impl', 'delegate-ref') === 'default-impl')
          this.#implementations.set(element, await context.loadClass(element.attributes.get('default-impl')!, element));
      }
    }
  }

  #addAdvisor(advisor: Declared): void {
    const weaver = Weaver.of(this.#factory);
    const name = this.#beanName(advisor, 'advice-ref');
    const { type, model } = this.#factory.describeBean(name);
    if (!isAssignable(type, MethodInterceptor) && !model?.methods.some((method) => method.name === 'invoke'))
      throw advisor.context.error(advisor.element, `The bean '${name}' is not a MethodInterceptor`);
    const bean = weaver.useAspect(name);
    const interceptor: MethodInterceptor = { invoke: (call) => (bean() as MethodInterceptor).invoke(call) };
    const declaration = {
      ...this.#pointcutOf(advisor),
      formals: new Map(),
      find: (reference: string) => findPointcut(reference, undefined, weaver.findClass),
    };
    weaver.addAdvisor(
      new PointcutAdvisor(declaration, weaver.settingFor(name, this.#order(advisor)), () => interceptor),
    );
  }

  #addAspect(aspect: Declared): void {
    const { context } = aspect;
    const weaver = Weaver.of(this.#factory);
    const advice = outermostFirst(aspect.element.children.filter(({ name }) => ADVICE.has(name)));
    if (advice.length > 0) {
      const name = this.#beanName(aspect, 'ref');
      const model = this.#classOf(aspect, name);
      const setting = weaver.settingFor(name, this.#order(aspect));
      const bean = weaver.useAspect(name);
      for (const element of advice) {
        const { attributes } = element;
        const method = model.methods.find((each) => each.name === attributes.get('method'));
        if (!method) throw context.error(element, `${model.name} has no method ${attributes.get('method')}()`);
        const declaration = {
          ...this.#pointcutOf({ element, context }),
          kind: element.name as AdviceKind,
          method,
          aspect: bean,
          argNames: attributes
            .get('arg-names')
            ?.trim()
            .split(/\s*,\s*/),
          outcome: attributes.get('returning') ?? attributes.get('throwing'),
          find: (reference: string) => findPointcut(reference, model, weaver.findClass),
        };
        weaver.attempt(() => weaver.addAdvisor(adviceAdvisor(declaration, setting)));
      }
    }
    for (const element of aspect.element.children)
      if (element.name === 'declare-parents') weaver.addIntroduction(this.#introduction({ element, context }));
  }

  #introduction(declared: Declared): Introduction {
    const { element, context } = declared;
    const type = this.#implementations.get(element) as (new () => object) | undefined;
    const name = type ? '' : this.#beanName(declared, 'delegate-ref');
    const model = type ? reflectClass(type) : this.#classOf(declared, name);
    // An interface cannot be loaded, so it is found by its name among those of the class that implements it.
    const wanted = element.attributes.get('implement-interface')!.split(/[.#]/).at(-1);
    const found = [model.type, ...(model.type.supertypes ?? [])].filter((each) => each.name === wanted);
    if (found.length !== 1)
      throw context.error(element, `${model.name} implements ${found.length || 'no'} interfaces named ${wanted}`);
    const delegate = type ? () => new type() : Weaver.of(this.#factory).useAspect(name);
    return new Introduction(this.#source(element, 'types-matching'), found[0]!, model, delegate);
  }

  #pointcutOf(declared: Declared): PointcutSource {
    const { element, context } = declared;
    if (oneOf(declared, 'pointcut', 'pointcut-ref') === 'pointcut') return this.#source(element, 'pointcut');
    const id = element.attributes.get('pointcut-ref')!;
    const named = this.#pointcuts.get(id);
    if (!named) throw context.error(element, `There is no <aop:pointcut> with the id '${id}'`);
    return { text: this.#text(named, 'expression')!, place: placeOf(element) };
  }

  #source(element: XmlElement, attribute: string): PointcutSource {
    return { text: this.#text(element, attribute)!, place: placeOf(element) };
  }

  #text(element: XmlElement, attribute: string): string | undefined {
    const text = element.attributes.get(attribute);
    return text?.includes('${') ? this.#factory.getBean(Environment).resolveRequiredPlaceholders(text) : text;
  }

  #order({ element, context }: Declared): number | undefined {
    const text = this.#text(element, 'order');
    if (text === undefined) return undefined;
    if (!/^\s*[+-]?\d+\s*$/.test(text)) throw context.error(element, `The order must be a whole number, not '${text}'`);
    return Number(text);
  }

  #beanName({ element, context }: Declared, attribute: string): string {
    const name = element.attributes.get(attribute);
    if (name === undefined) throw context.error(element, `<aop:${element.name}> needs the attribute '${attribute}'`);
    if (!this.#factory.containsBean(name)) throw context.error(element, `There is no bean named '${name}'`);
    return this.#factory.describeBean(name).name;
  }

  #classOf({ element, context }: Declared, name: string): ClassModel {
    const { model } = this.#factory.describeBean(name);
    if (!model) throw context.error(element, `The class of the bean '${name}' is not known before it is created`);
    return model;
  }
}

function placeOf(element: XmlElement): string {
  return `<aop:${element.name}> at ${formatLocation(element.location)}`;
}

function oneOf({ element, context }: Declared, first: string, second: string): string {
  if (element.attributes.has(first) === element.attributes.has(second))
    throw context.error(element, `<aop:${element.name}> needs either '${first}' or '${second}'`);
  return element.attributes.has(first) ? first : second;
}

/** AspectJ's rule: of two pieces of advice the first declared is outer, unless one of them runs afterwards. */
function outermostFirst(advice: readonly XmlElement[]): XmlElement[] {
  const runsAfterwards = ({ name }: XmlElement): boolean => name.startsWith('after');
  const ordered: XmlElement[] = [];
  for (const element of advice)
    ordered.splice(
      runsAfterwards(element) ? 0 : ordered.findLastIndex((each) => !runsAfterwards(each)) + 1,
      0,
      element,
    );
  return ordered;
}
