import type { BeanFactory, Environment, Logger } from '@vernal/core';
import type { CompiledExpression, TextResolver, TextSource } from '@vernal/core/internal';
import { type EvaluationContext, parseTemplate } from '@vernal/expression';
import { parseProperties } from '../files/properties-file.js';

/** Resolves `${…}` against a context's environment, and `#{…}` against its beans. */
export class ContextText implements TextResolver {
  /** What becomes of the placeholders in definitions. `lenient` leaves those that have no value. */
  mode: 'off' | 'lenient' | 'strict' = 'strict';
  /** Lets an expression name a bean, as `@name` or as `name`. */
  readonly beans: EvaluationContext;
  readonly #environment: Environment;
  readonly #logger: Logger;
  readonly #warned = new Set<string>();

  constructor(factory: BeanFactory, environment: Environment, logger: Logger) {
    this.#environment = environment;
    this.#logger = logger;
    const resolveBean = (name: string): unknown => (factory.containsBean(name) ? factory.getBean(name) : undefined);
    this.beans = { resolveBean, resolveProperty: (name) => resolveBean(name) ?? this.#builtIn(name) };
  }

  placeholders(text: string, source: TextSource): string {
    if (!text.includes('${')) return text;
    if (this.mode === 'lenient') return this.#environment.resolvePlaceholders(text);
    if (this.mode === 'strict' || source === 'annotation') return this.#environment.resolveRequiredPlaceholders(text);
    if (!this.#warned.has(text))
      this.#logger.warn(`'${text}' is left as it is. To resolve it, add <context:property-placeholder/>.`);
    this.#warned.add(text);
    return text;
  }

  expression(text: string): CompiledExpression {
    const template = parseTemplate(text);
    const { beans, properties } = template.references;
    return { names: [...beans, ...properties], evaluate: () => template.getValue(this.beans) };
  }

  properties(text: string): Map<string, string> {
    return new Map(parseProperties(text, 'the value').map(({ key, value }) => [key, value]));
  }

  origin(text: string): string | undefined {
    const origins = [...text.matchAll(/\$\{([^${}:]+)/g)].flatMap(([, key]) => {
      const origin = this.#environment.originOf(key!);
      return origin === undefined ? [] : `${key} in ${origin}`;
    });
    return origins.join(', ') || undefined;
  }

  #builtIn(name: string): unknown {
    if (name === 'systemEnvironment') return { ...process.env };
    if (name !== 'environment') return undefined;
    const environment = this.#environment;
    // Spring's expressions reach a property both as environment['a.b'] and as environment.getProperty('a.b').
    const view: Record<string, unknown> = {
      activeProfiles: environment.activeProfiles,
      getProperty: (key: string, fallback?: string) => environment.getProperty(key) ?? fallback,
      containsProperty: (key: string) => environment.containsProperty(key),
      matchesProfiles: (...expressions: string[]) => environment.matchesProfiles(...expressions),
    };
    for (const source of environment.propertySources) {
      for (const key of source.keys())
        if (!(key in view))
          Object.defineProperty(view, key, { get: () => environment.getProperty(key), enumerable: true });
    }
    return view;
  }
}
