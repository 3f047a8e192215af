// Feeds mutated text to the parsers that are written here: `npm run fuzz [cases] [seed]`. Each input must end in a result
// or a VernalError, in time, and within the heap that the npm script allows.
import { runInNewContext } from 'node:vm';
import { VernalError } from '@vernal/core';
import { seededRandom } from '../testing/seeded-random.js';
import { targets } from './parsers.ts';

const MAX_LENGTH = 200_000;
const MAX_MILLIS = 2000;
const ODD = [
  '\0',
  '\ud800',
  '🐾',
  '\n',
  '\\',
  "'",
  '"',
  '(',
  '{',
  '[',
  '*',
  '.',
  '9'.repeat(30),
  '__proto__',
  'constructor',
];

const [cases = 20_000, seed = 1] = process.argv.slice(2).map(Number);
const random = seededRandom(seed);
const below = (count) => Math.floor(random() * count);
const pick = (items) => items[below(items.length)];

function mutate(text, seeds) {
  const from = below(text.length + 1);
  const to = from + below(12);
  const [donor, at] = [pick(seeds), below(100)];
  // Repeating a piece very often is what shows a parser that is not linear, or that recurses without a limit.
  const times = random() < 0.02 ? 10 ** (2 + below(4)) : 2 + below(30);
  const middle = pick(['', pick(ODD), donor.slice(at, at + below(20)), text.slice(from, to).repeat(times)]);
  return (text.slice(0, from) + middle + text.slice(random() < 0.5 ? from : to)).slice(0, MAX_LENGTH);
}

for (const [name, { seeds, run }] of Object.entries(targets)) {
  const findings = new Map();
  let accepted = 0;
  for (let done = 0; done < cases; done++) {
    let text = pick(seeds);
    for (let steps = 1 + below(4); steps > 0; steps--) text = mutate(text, seeds);
    try {
      // Only a script's timeout can interrupt a loop, and it is too slow to set up for the short inputs.
      if (text.length > 200) runInNewContext('run(text)', { run, text }, { timeout: MAX_MILLIS });
      else run(text);
      accepted++;
    } catch (error) {
      if (!(error instanceof VernalError)) findings.set(String(error).slice(0, 100), text);
    }
  }
  console.log(`${name}: ${cases} inputs, ${accepted} accepted, ${findings.size} findings`);
  for (const [error, text] of findings)
    console.log(`  ${error}\n    ${text.length} characters: ${JSON.stringify(text.slice(0, 200))}`);
  if (findings.size > 0 || accepted === 0) process.exitCode = 1;
}
