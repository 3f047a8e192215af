import { ResponseStatusError } from '@vernal/web';

export function notFound(what: string): never {
  throw new ResponseStatusError(404, `${what} not found`);
}

export function refuse(reason: string): never {
  throw new ResponseStatusError(422, reason);
}
