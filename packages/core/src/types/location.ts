/** A place in a source or configuration file. */
export interface SourceLocation {
  readonly file: string;
  readonly line?: number | undefined;
}

/** `src/garage.ts:12`, or nothing when the place is unknown. */
export function formatLocation(location: SourceLocation | undefined): string {
  if (!location) return '';
  return location.line === undefined ? location.file : `${location.file}:${location.line}`;
}
