import type { MessageSource } from '@vernal/core';
import { BindingResult, type ObjectError } from '@vernal/validation';
import type { Exchange } from '../exchange/exchange.js';
import { withinApplication } from './redirect.js';
import type { ViewContributor } from './view-contributor.js';

/** What a template needs to draw one field of a form. */
interface FormField {
  readonly name: string;
  readonly id: string;
  /** What the user typed if it was rejected, and otherwise the bound value, as text. */
  readonly value: string;
  /** The same for a field that holds several. */
  readonly values: readonly string[];
  readonly checked: boolean;
  readonly errors: readonly string[];
  readonly invalid: boolean;
}

const ESCAPES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => ESCAPES[character]!);
}

/** The functions that every template has. All return plain text, for the engine to escape, but `hiddenFields`. */
export function viewHelpers(
  exchange: Exchange,
  messages: MessageSource | undefined,
  contributors: readonly ViewContributor[],
): Record<string, unknown> {
  const { model, bindingResults } = exchange.state;
  const resultOf = (name: string): BindingResult => {
    const target = model.getAttribute(name);
    const result = bindingResults.get(name);
    // A handler that has put another object in the model wants that shown, without the errors of the first.
    return result && result.target === target ? result : new BindingResult(target, name);
  };
  const textsOf = (result: BindingResult, errors: readonly ObjectError[]): string[] =>
    errors.map((error) => result.getMessage(error, messages, exchange.locale));

  return {
    locale: exchange.locale,
    contextPath: exchange.contextPath,
    msg: (code: string, ...args: unknown[]): string =>
      messages?.getMessage(code, args, exchange.locale, MISSING).replace(MISSING, () => `??${code}??`) ?? `??${code}??`,
    url: (path: string, query: Readonly<Record<string, unknown>> = {}): string => {
      const pairs = Object.entries(query).flatMap(([name, value]) => valuesOf(value).map((text) => [name, text]));
      const added = new URLSearchParams(pairs as [string, string][]).toString();
      return withinApplication(exchange, path) + (added && (path.includes('?') ? '&' : '?') + added);
    },
    field: (path: string): FormField => {
      const [, objectName = '', name = ''] = /^([^.]*)\.?(.*)$/s.exec(path)!;
      const result = resultOf(objectName);
      const values = valuesOf(result.getFieldValue(name));
      const errors = textsOf(result, result.getFieldErrors(name));
      const id = name.replace(/[^\w-]+/g, '-').replace(/-$/, '');
      const checked = values[0] === 'true' || values[0] === 'on';
      return { name, id, value: values.join(','), values, checked, errors, invalid: errors.length > 0 };
    },
    globalErrors: (name: string): string[] => textsOf(resultOf(name), resultOf(name).getGlobalErrors()),
    hasErrors: (name: string): boolean => resultOf(name).hasErrors(),
    hiddenFields: (): string =>
      contributors
        .flatMap((contributor) => Object.entries(contributor.getHiddenFields?.(exchange) ?? {}))
        .map(([name, value]) => `<input type="hidden" name="${escapeHtml(name)}" value="${escapeHtml(value)}">`)
        .join(''),
  };
}

/** Stands in as the default message, so that a code which holds a user's text is never read as a format. */
const MISSING = 'vernal:missing-message';

function valuesOf(value: unknown): string[] {
  if (value === undefined || value === null) return [];
  if (typeof value === 'object' && Symbol.iterator in value) return [...(value as Iterable<unknown>)].flatMap(valuesOf);
  // These are the forms that `<input type="date">` and `<input type="datetime-local">` take, in UTC as they were read.
  if (value instanceof Date) return [value.toISOString().replace(/(T00:00:00\.000|:00\.000|\.000)?Z$/, '')];
  return [String(value)];
}
