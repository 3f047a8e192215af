import { VernalError } from '@vernal/core';

/** A profile's name or a profile expression is malformed. */
export class InvalidProfileError extends VernalError {
  constructor(message: string) {
    super('PROFILE_INVALID', message);
  }
}

const MAX_DEPTH = 100;
const TOKEN = /[()&|!]|[^\s()&|!]+/g;

/** Refuses a name that no expression could match. */
export function checkProfileName(name: string): string {
  if (/^[^\s()&|!,/\\]+$/.test(name)) return name;
  throw new InvalidProfileError(
    `'${name}' is not a profile name. A name is not empty, and has no spaces, commas, slashes or any of ( ) & | !`,
  );
}

/** Evaluates an expression such as `prod & !(eu | uk)`. As in Spring, `&` and `|` mix only through parentheses. */
export function matchesProfileExpression(expression: string, isActive: (profile: string) => boolean): boolean {
  const tokens = expression.match(TOKEN) ?? [];
  let position = 0;

  const fail = (reason: string): never => {
    throw new InvalidProfileError(`The profile expression '${expression}' is malformed: ${reason}.`);
  };

  function operand(depth: number): boolean {
    if (depth > MAX_DEPTH) fail(`it is nested more than ${MAX_DEPTH} deep`);
    const token = tokens[position++] ?? fail('a profile name is missing at the end');
    if (token === '!') return !operand(depth + 1);
    if (token === '(') {
      const value = sequence(depth + 1);
      return tokens[position++] === ')' ? value : fail("a ')' is missing");
    }
    if (token.includes(',')) fail("profiles are joined with '|' or '&', not with commas");
    return '&|)'.includes(token) ? fail(`a profile name is missing before '${token}'`) : isActive(token);
  }

  function sequence(depth: number): boolean {
    let value = operand(depth);
    const operator = tokens[position];
    while (tokens[position] === '&' || tokens[position] === '|') {
      if (tokens[position++] !== operator) fail("mixing '&' and '|' needs parentheses");
      const next = operand(depth);
      value = operator === '&' ? value && next : value || next;
    }
    return value;
  }

  const result = sequence(0);
  return position === tokens.length ? result : fail(`'${tokens[position]}' is not expected there`);
}
