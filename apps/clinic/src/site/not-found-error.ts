import { ResponseStatus } from '@vernal/web';

@ResponseStatus(404)
export class NotFoundError extends Error {}

export function found<T>(entity: T | undefined, kind: string): T {
  if (entity === undefined) throw new NotFoundError(`There is no such ${kind}.`);
  return entity;
}
