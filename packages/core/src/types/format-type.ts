import type { TypeDescription } from './description.js';

const MAX_DEPTH = 4;

/** Writes a type as TypeScript would, for messages. */
export function formatType(type: TypeDescription, depth = 0): string {
  if (depth > MAX_DEPTH) return '…';
  const inner = (part: TypeDescription): string => formatType(part, depth + 1);
  switch (type.kind) {
    case 'literal':
      return typeof type.value === 'string' ? `'${type.value}'` : String(type.value);
    case 'union':
      return type.name ?? type.members.map(inner).join(' | ');
    case 'array':
      return type.element.kind === 'union' && !type.element.name
        ? `(${inner(type.element)})[]`
        : `${inner(type.element)}[]`;
    case 'tuple':
      return `[${type.elements.map((element) => inner(element.type)).join(', ')}]`;
    case 'object-type':
    case 'function':
      return (type.name ?? 'function') + (type.args?.length ? `<${type.args.map(inner).join(', ')}>` : '');
    case 'unsupported':
      return type.name;
    case 'unreflected':
      return 'unknown';
    default:
      return type.kind;
  }
}
