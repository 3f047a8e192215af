import {
  type BeanFactory,
  type BeanFactoryAware,
  type ConfigurableBeanFactory,
  createAnnotation,
  type Environment,
  Import,
} from '@vernal/core';
import type { WebExchange } from '../exchange/web-exchange.js';
import { GetMapping, RestController } from '../mapping/mapping-annotations.js';
import { Hidden } from './document.js';

@RestController('vernal.web.openApi')
@Hidden()
export class OpenApiController implements BeanFactoryAware {
  #factory!: ConfigurableBeanFactory;
  #document: Promise<string> | undefined;

  constructor(private readonly environment: Environment) {}

  setBeanFactory(factory: BeanFactory): void {
    this.#factory = factory as ConfigurableBeanFactory;
  }

  @GetMapping({ path: '${vernal.openapi.path:/v3/api-docs}', produces: 'application/json' })
  async document(exchange: WebExchange): Promise<string> {
    this.#document ??= this.#write(exchange.contextPath).catch((error: unknown) => {
      this.#document = undefined;
      throw error;
    });
    return this.#document;
  }

  /** The generator is loaded and run on the first request, so that it adds nothing to the start. */
  async #write(contextPath: string): Promise<string> {
    const { buildDocument } = await import('./build-document.js');
    const { environment } = this;
    const info = {
      title: environment.getProperty('vernal.openapi.title', environment.getProperty('vernal.application.name', 'API')),
      version: environment.getProperty('vernal.openapi.version', '0'),
      description: environment.getProperty('vernal.openapi.description'),
    };
    return JSON.stringify(await buildDocument(this.#factory, info, contextPath));
  }
}

/** Serves an OpenAPI 3.1 document of the context's controllers at `/v3/api-docs`. */
export const EnableOpenApi = createAnnotation('EnableOpenApi', {
  targets: ['class'],
  value: () => true,
  implies: () => [Import(OpenApiController)],
});
