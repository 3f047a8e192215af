import { ResponseStatusError } from '@vernal/web';

// Routers and file servers disagree about each of these, so a rule could judge one path while another is served.
const AMBIGUOUS = /[^!-~]|[;\\#]|\/\/|\/\.\.?(?:\/|$)|%(?:2[5ef]|5c|[01][\da-f]|7f)/i;

export function rejectAmbiguousPath(raw: string): void {
  if (raw.startsWith('/') && !AMBIGUOUS.test(raw)) return;
  throw new ResponseStatusError(
    400,
    'The path has a dot segment, //, a semicolon, a backslash, or an encoded slash, dot, percent sign or control character.',
  );
}
