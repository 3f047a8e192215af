import { messageOf } from '@vernal/core/internal';
import type { Fail } from '../errors/expression-errors.js';
import { describe } from './values.js';

const MAX_PATTERN_LENGTH = 1000;

/** Compiles a regular expression, which may open with Java's `(?i)` or `(?s)`. `whole` anchors it at both ends. */
export function compilePattern(pattern: unknown, extent: 'whole' | 'anywhere', fail: Fail): RegExp {
  if (typeof pattern !== 'string') return fail(`A pattern must be a string, but this is ${describe(pattern)}`);
  if (pattern.length > MAX_PATTERN_LENGTH) fail(`A pattern may have ${MAX_PATTERN_LENGTH} characters at most`);
  const [prefix = '', inlineFlags = ''] = /^\(\?([is]+)\)/.exec(pattern) ?? [];
  const body = pattern.slice(prefix.length);
  for (const [escape] of body.matchAll(/\\./gs)) {
    // JavaScript would read these as plain letters, and so quietly match something else.
    if (/[AzZQEGhHRX]/.test(escape)) fail(`JavaScript's regular expressions have no ${escape}`);
  }
  const flags = inlineFlags + (/\\p\{/i.test(body) ? 'u' : '');
  try {
    // Compiled alone first, since a pattern such as `a)|(b` would be valid once it was wrapped.
    const anywhere = new RegExp(body, `${flags}g`);
    return extent === 'whole' ? new RegExp(`^(?:${body})$`, flags) : anywhere;
  } catch (error) {
    return fail(messageOf(error));
  }
}
