import type { TypeDescription } from '@vernal/core';
import { nonNullType } from '@vernal/core/internal';

const OWN = [
  'WebExchange',
  'HttpSession',
  'Model',
  'RedirectAttributes',
  'SessionStatus',
  'Locale',
  'DataBinder',
] as const;

/** A kind of argument that Vernal supplies because of its type. */
export type ContextType = (typeof OWN)[number] | 'BindingResult' | 'AbortSignal' | 'Request' | 'Response';

const HTTP_MODULE = /^(express|express-serve-static-core|node:http)[#/]/;

/** Which of them a declared type is, if any. */
export function contextTypeOf(declared: TypeDescription): ContextType | undefined {
  const type = nonNullType(declared);
  if (type.kind !== 'object-type') return undefined;
  const { id = '', name } = type;
  if (/^@vernal\/(web|validation)#/.test(id)) {
    if (name === 'BindingResult' || name === 'Errors') return 'BindingResult';
    return OWN.find((own) => own === name);
  }
  if (name === 'AbortSignal') return name;
  if (name === 'Locale' && id.startsWith('global#')) return name;
  for (const { id: origin = '', name: own } of [type, ...(type.supertypes ?? [])]) {
    if (!HTTP_MODULE.test(origin)) continue;
    if (own === 'Request' || own === 'IncomingMessage') return 'Request';
    if (own === 'Response' || own === 'ServerResponse') return 'Response';
  }
  return undefined;
}

/** Whether the type is `MultipartFile` or an array of them. */
export function isFileType(declared: TypeDescription): boolean {
  const type = nonNullType(declared);
  if (type.kind === 'array') return isFileType(type.element);
  return type.kind === 'object-type' && type.id === '@vernal/web#MultipartFile';
}
