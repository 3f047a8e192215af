import type { ConfigurableBeanFactory } from '@vernal/core';
import { decapitalize } from '@vernal/core/internal';
import { HandlerMethodArgumentResolver } from '../arguments/argument-resolver.js';
import { findConversions } from '../arguments/converter.js';
import { findHandlerMethods } from '../mapping/find-handler-methods.js';
import type { HandlerMethod } from '../mapping/handler-method.js';
import type { PathPattern } from '../path/path-pattern.js';
import { closingBrace } from '../path/segment-pattern.js';
import { lineageOf } from '../scope/web-scopes.js';
import { Components, unusedName } from './components.js';
import { describeReplies, repliesWithData } from './describe-replies.js';
import { type Describers, RequestDescription } from './describe-request.js';
import { Hidden, OpenApiCustomizer, type OpenApiDocument, type OpenApiOperation } from './document.js';
import { mergeOperations, withoutRepeats } from './merge-operations.js';
import { SchemaWriter } from './schema-writer.js';

const USUAL_METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'];

/** Describes the handlers of a factory that reply with data, and lets its customizers add to that. */
export async function buildDocument(
  factory: ConfigurableBeanFactory,
  info: OpenApiDocument['info'],
  contextPath: string,
): Promise<OpenApiDocument> {
  const components = new Components();
  const resolvers = [...factory.getBeansOfType(HandlerMethodArgumentResolver).values()];
  const tools: Describers = {
    components,
    writers: {
      request: new SchemaWriter(components, 'request'),
      reply: new SchemaWriter(components, 'reply'),
      text: new SchemaWriter(components, 'text'),
    },
    conversions: findConversions(lineageOf(factory)),
    isResolved: ({ parameter }) => resolvers.some((resolver) => resolver.supportsParameter(parameter)),
  };
  const handlers = findHandlerMethods(factory).filter(
    (handler) =>
      repliesWithData(handler) && ![handler.model, handler.method].some(({ annotations }) => annotations.has(Hidden)),
  );
  const paths = await describePaths(handlers, tools);
  const tags = new Map(handlers.map((handler) => [tagOf(handler), handler.model.type.doc]));
  const draft: OpenApiDocument = {
    openapi: '3.1.0',
    info,
    servers: [{ url: contextPath || '/' }],
    tags: [...tags].map(([name, description]) => ({ name, description })),
    paths,
    components: { schemas: components.finish() },
  };
  // The copy shares no part between two places, so a customizer that changes one changes no other.
  const document = JSON.parse(JSON.stringify(draft), withoutRepeats) as OpenApiDocument;
  for (const customizer of factory.getBeansOfType(OpenApiCustomizer).values()) await customizer.customize(document);
  return document;
}

async function describePaths(handlers: readonly HandlerMethod[], tools: Describers): Promise<OpenApiDocument['paths']> {
  const paths: OpenApiDocument['paths'] = {};
  const operationIds = new Set<string>();
  // OpenAPI forbids two paths that differ only in the names of their variables, so the first one's names serve both.
  const firstOfForm = new Map<string, PathPattern>();
  for (const handler of handlers) {
    const { mapping, method, model } = handler;
    for (const pattern of mapping.patterns) {
      const form = templateOf(pattern.text, []);
      if (/[*?]/.test(form)) continue;
      if (!firstOfForm.has(form)) firstOfForm.set(form, pattern);
      const { variables } = firstOfForm.get(form)!;
      const operations = (paths[templateOf(pattern.text, variables)] ??= {});
      for (const verb of mapping.methods.length > 0 ? mapping.methods : USUAL_METHODS) {
        const qualified = `${decapitalize(model.name)}_${method.name}`;
        const operationId = unusedName([method.name, qualified], operationIds);
        operationIds.add(operationId);
        const request = await new RequestDescription(handler, verb, pattern.variables, tools).collect();
        variables.forEach((name, index) => (request.parameters[index]!.name = name));
        const operation: OpenApiOperation = {
          operationId,
          tags: [tagOf(handler)],
          ...splitComment(method.doc),
          parameters: request.parameters.length > 0 ? request.parameters : undefined,
          requestBody: request.body,
          responses: await describeReplies(handler, tools),
        };
        const earlier = operations[verb.toLowerCase()];
        operations[verb.toLowerCase()] = earlier ? mergeOperations(earlier, operation) : operation;
      }
    }
  }
  return paths;
}

/** The pattern with each variable, expression and all, replaced by the next of the names. */
function templateOf(pattern: string, names: readonly string[]): string {
  let template = '';
  let from = 0;
  for (let open = pattern.indexOf('{'), index = 0; open >= 0; open = pattern.indexOf('{', from)) {
    template += `${pattern.slice(from, open)}{${names[index++] ?? ''}}`;
    from = closingBrace(pattern, open) + 1;
  }
  return template + pattern.slice(from);
}

function tagOf({ model }: HandlerMethod): string {
  return model.name.replace(/(?<=.)Controller$/, '');
}

/** A doc comment's first paragraph is the summary, and the rest is the description. */
function splitComment(comment = ''): { summary: string | undefined; description: string | undefined } {
  const [summary = '', ...rest] = comment.split(/\r?\n\s*\n/);
  return { summary: summary.replace(/\s+/g, ' ') || undefined, description: rest.join('\n\n') || undefined };
}
