import { inspect, isDeepStrictEqual } from 'node:util';

const FULL = { rounds: 7, millis: 400, warmUpMillis: 2000 };
const QUICK = { rounds: 3, millis: 200, warmUpMillis: 1000 };

/**
 * Runs a comparison, and gives each contender's measurements, one for each round.
 *
 * A contender is `{ start(options) }`, which gives `{ answer(), warmUp(millis), measure(millis), stop() }`.
 * All stay alive throughout
 * and take turns, so that whatever else the machine does falls on each of them alike.
 */
export async function compare({ contenders, rounds: ownRounds }, { quick, profile }) {
  const plan = quick ? QUICK : FULL;
  const rounds = Math.min(ownRounds ?? plan.rounds, quick ? plan.rounds : Infinity);
  const running = [];
  try {
    for (const [name, contender] of Object.entries(contenders)) {
      running.push({ name, process: await contender.start({ name, profile }), samples: [] });
    }
    await checkAnswers(running);
    for (const { process } of running) await process.warmUp(plan.warmUpMillis);
    for (let round = 0; round < rounds; round++) {
      for (let turn = 0; turn < running.length; turn++) {
        const { process, samples } = running[(round + turn) % running.length];
        samples.push(await process.measure(plan.millis));
      }
    }
    return Object.fromEntries(running.map(({ name, samples }) => [name, samples]));
  } finally {
    for (const { process } of running) await process.stop();
  }
}

async function checkAnswers(running) {
  let first;
  for (const { name, process } of running) {
    const answer = await process.answer();
    first ??= { name, answer };
    if (isDeepStrictEqual(answer, first.answer)) continue;
    const show = (value) => inspect(value, { depth: 8 });
    throw new Error(`The contenders disagree.\n${first.name}: ${show(first.answer)}\n${name}: ${show(answer)}`);
  }
}
