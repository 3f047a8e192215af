// `npm run bench -- [suite…] [options]`. See docs/performance.md.
import { execSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { availableParallelism, loadavg } from 'node:os';
import { parseArgs } from 'node:util';
import { compare } from './harness/compare.js';
import { describeMachine, formatMarkdown, formatText } from './harness/report.js';
import { judge } from './harness/targets.js';

const USAGE = `Usage: npm run bench -- [suite…] [options]

  --quick       Fewer and shorter rounds: enough to see that a suite works, not to quote.
  --only TEXT   Only the comparisons whose title holds the text.
  --markdown    End with the results as a Markdown table.
  --profile     Write a CPU profile of each contender to tools/bench/.generated/profiles.
  --check       Exit with 1 if a target is missed.`;

const here = import.meta.dirname;
const available = readdirSync(`${here}/suites`).filter((name) => existsSync(`${here}/suites/${name}/suite.js`));
const { values: options, positionals } = readArguments();

installPeers();
console.log(describeMachine());
if (loadavg()[0] > availableParallelism()) {
  console.log('The machine is busy. Contenders may not warm up, and the ratios below are not to be quoted.');
}
const outcomes = [];
for (const name of positionals.length > 0 ? positionals : available) {
  await reportingFailure(name, async () => {
    const { default: suite } = await import(`./suites/${name}/suite.js`);
    const comparisons = await suite({ quick: options.quick });
    for (const comparison of comparisons.filter(({ title }) => title.includes(options.only))) {
      await reportingFailure(comparison.title, async () => {
        const samples = comparison.skip ? undefined : await compare(comparison, options);
        const outcome = { suite: name, comparison, samples, verdicts: samples ? judge(comparison, samples) : [] };
        outcomes.push(outcome);
        console.log(`\n${formatText(outcome)}`);
      });
    }
  });
}

const verdicts = outcomes.flatMap((outcome) => outcome.verdicts).filter(({ met }) => met !== undefined);
const missed = verdicts.filter(({ met }) => !met).length;
const skipped = outcomes.filter(({ samples }) => !samples).length;
if (options.markdown) console.log(`\n${formatMarkdown(outcomes)}`);
console.log(`\n${verdicts.length - missed} targets met, ${missed} missed, ${skipped} comparisons skipped`);
if (options.check && missed > 0) process.exitCode = 1;

function readArguments() {
  const flag = { type: 'boolean', default: false };
  try {
    const parsed = parseArgs({
      allowPositionals: true,
      options: { quick: flag, markdown: flag, profile: flag, check: flag, only: { type: 'string', default: '' } },
    });
    const unknown = parsed.positionals.find((name) => !available.includes(name));
    if (unknown) throw new Error(`There is no suite named ${unknown}.`);
    return parsed;
  } catch (error) {
    console.error(`${error.message}\n\n${USAGE}\n\nSuites: ${available.join(', ')}`);
    process.exit(2);
  }
}

function installPeers() {
  const listed = (path) => (existsSync(`${here}/${path}`) ? JSON.parse(readFileSync(`${here}/${path}`)).packages : {});
  const installed = listed('node_modules/.package-lock.json');
  const isPresent = ([path, { version, optional }]) => !path || optional || installed[path]?.version === version;
  if (Object.entries(listed('package-lock.json')).every(isPresent)) return;
  execSync('npm ci --ignore-scripts --no-audit --no-fund --engine-strict=false --loglevel=error', {
    cwd: here,
    stdio: 'inherit',
  });
}

async function reportingFailure(subject, work) {
  try {
    await work();
  } catch (error) {
    console.error(`\n${subject} FAILED: ${error.stack}`);
    process.exitCode = 1;
  }
}
