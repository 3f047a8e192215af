import { type FieldModel, type MethodModel, reflectClass, VernalError } from '@vernal/core';
import { editDistance, formatLocation } from '@vernal/core/internal';

/** An entity or a repository is declared in a way that cannot work. It stops the start. */
export class MappingError extends VernalError {
  constructor(message: string, options?: { cause?: unknown }) {
    super('MAPPING_INVALID', message, options);
  }
}

/** A method's name, a sort key, a filter or a list of relations names a property that the entity does not map. */
export class PropertyReferenceError extends VernalError {
  /** The name as it was given. */
  readonly property: string;
  /** The mapped property that is nearest in spelling, if one is near. */
  readonly suggestion: string | undefined;

  constructor(property: string, description: string, candidates: readonly string[]) {
    const suggestion = nearest(property, candidates);
    const action = suggestion ? `Did you mean '${suggestion}'?` : `It has: ${candidates.join(', ') || 'none'}.`;
    super('ENTITY_PROPERTY_UNKNOWN', `${description} ${JSON.stringify(property.slice(0, 100))}. ${action}`);
    this.property = property;
    this.suggestion = suggestion;
  }
}

/** A `Sort` names something that cannot be sorted by. It may have come from a request. */
export class UnknownSortKeyError extends PropertyReferenceError {
  constructor(property: string, owner: string, candidates: readonly string[]) {
    super(property, `${owner} cannot be sorted by`, candidates);
  }
}

/** Such as `Owner.pets at src/owner.ts:6`. */
export function placeOf(member: FieldModel | MethodModel): string {
  const location = formatLocation(member.location);
  return `${reflectClass(member.declaringClass).name}.${member.name}${location && ` at ${location}`}`;
}

function nearest(word: string, candidates: readonly string[]): string | undefined {
  const plain = (text: string): string => text.replace(/[._]/g, '').toLowerCase();
  let best: { candidate: string; edits: number } | undefined;
  for (const candidate of candidates) {
    const limit = Math.max(2, Math.floor(candidate.length / 3));
    const edits = word.length > 2 * candidate.length + limit ? Infinity : editDistance(plain(word), plain(candidate));
    if (edits <= limit && edits < (best?.edits ?? Infinity)) best = { candidate, edits };
  }
  return best?.candidate;
}
