import { MessageFormatError } from './message-errors.js';

/** One case of `0#none|1#one|1<many`. */
export interface Choice {
  readonly limit: number;
  /** Whether the limit itself belongs to the case before. */
  readonly exclusive: boolean;
  readonly text: string;
}

/** Reads what follows `choice,`, taking one level of quotes off each text. */
export function parseChoices(pattern: string): Choice[] {
  const choices: Choice[] = [];
  let head: Omit<Choice, 'text'> | undefined;
  let text = '';
  let quoted = false;
  for (const [token] of pattern.matchAll(/''|[^]/g)) {
    if (token === "'") quoted = !quoted;
    else if (token === "''") text += "'";
    else if (!quoted && !head && '#<≤'.includes(token)) {
      head = { limit: parseLimit(text), exclusive: token === '<' };
      checkAscending(choices.at(-1), head);
      text = '';
    } else if (!quoted && token === '|') {
      choices.push({ ...(head ?? missingLimit()), text });
      head = undefined;
      text = '';
    } else text += token;
  }
  if (head) choices.push({ ...head, text });
  else if (text.trim() !== '' || choices.length === 0) missingLimit();
  return choices;
}

/** The last case whose limit the number reaches, or else the first. */
export function choose<C extends Choice>(choices: readonly C[], value: number | bigint): C {
  return choices.findLast(({ limit, exclusive }) => (exclusive ? value > limit : value >= limit)) ?? choices[0]!;
}

function parseLimit(text: string): number {
  const limit = Number(text.replace('∞', 'Infinity'));
  return text.trim() === '' || Number.isNaN(limit) ? missingLimit() : limit;
}

function checkAscending(previous: Choice | undefined, next: Omit<Choice, 'text'>): void {
  if (!previous || next.limit > previous.limit) return;
  if (next.limit === previous.limit && next.exclusive && !previous.exclusive) return;
  throw new MessageFormatError('The limits of a choice must ascend.');
}

function missingLimit(): never {
  throw new MessageFormatError('Each case of a choice starts with a number and # or <, as in 0#none|1#one|1<many.');
}
