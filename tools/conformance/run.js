// Runs the results recorded from Spring against Vernal: `node tools/conformance/run.js [kind or case id]...`
//
// The cases are read from CONFORMANCE_DIR, or from ../shared/conformance beside the repo. Each kind of case has a module
// in ./kinds, named after its .jsonl file or, for tables.jsonl, after the row's `kind`. Its default export takes
// `(cases, { directory, scratch })` and returns `{ run(testCase), close?() }`. What `run` returns is compared with
// `expected.value`, and the root cause of what it throws with `expected.error`. A module may export `check(testCase,
// outcome)` to compare in its own way, and a runner may list `variants` to have each case run once for each.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inspect, isDeepStrictEqual } from 'node:util';

const here = fileURLToPath(new URL('.', import.meta.url));
const directory = resolve(process.env.CONFORMANCE_DIR ?? join(here, '../../../shared/conformance'));
const wanted = process.argv.slice(2);

function readCases() {
  const byKind = new Map();
  for (const file of readdirSync(directory).filter((name) => name.endsWith('.jsonl'))) {
    const lines = readFileSync(join(directory, file), 'utf8').split('\n');
    for (const testCase of lines.filter((line) => line.trim()).map((line) => JSON.parse(line.trim()))) {
      const kind = testCase.kind ?? basename(file, '.jsonl');
      if (wanted.length > 0 && !wanted.includes(kind) && !wanted.includes(testCase.id)) continue;
      if (!byKind.has(kind)) byKind.set(kind, []);
      byKind.get(kind).push(testCase);
    }
  }
  return byKind;
}

function rootCause(error) {
  return error?.cause === undefined ? error : rootCause(error.cause);
}

function matchesExpected({ expected }, outcome) {
  if (!('error' in expected)) return 'value' in outcome && isDeepStrictEqual(outcome.value, expected.value);
  return 'error' in outcome && (expected.error === '*' || outcome.error?.name === expected.error);
}

async function runKind(kind, cases) {
  const { default: prepare, check = matchesExpected } = await import(`./kinds/${kind}.js`);
  const scratch = join(here, '.generated', kind);
  rmSync(scratch, { recursive: true, force: true });
  mkdirSync(scratch, { recursive: true });
  const runner = await prepare(cases, { directory, scratch });
  const tally = { passed: 0, failed: 0 };
  try {
    for (const variant of runner.variants ?? [undefined]) {
      for (const testCase of cases) {
        const outcome = await (async () => runner.run(testCase, variant))().then(
          (value) => ({ value }),
          (error) => ({ error: rootCause(error) }),
        );
        const passed = check(testCase, outcome, variant);
        tally[passed ? 'passed' : 'failed']++;
        if (passed) continue;
        const actual = 'error' in outcome ? String(outcome.error) : inspect(outcome.value, { depth: 8 });
        console.log(
          `FAIL ${testCase.id} ${variant ?? ''}\n  expected ${JSON.stringify(testCase.expected)}\n  got ${actual}`,
        );
      }
    }
  } finally {
    await runner.close?.();
  }
  return tally;
}

if (!existsSync(directory)) {
  console.error(`There are no conformance cases at ${directory}. Set CONFORMANCE_DIR to the folder that holds them.`);
  process.exit(2);
}

const total = { passed: 0, failed: 0 };
for (const [kind, cases] of readCases()) {
  const { passed, failed } = await runKind(kind, cases).catch((error) => {
    console.log(`FAIL every ${kind} case: ${error.stack}`);
    return { passed: 0, failed: cases.length };
  });
  console.log(`${kind}: ${passed} of ${passed + failed}`);
  total.passed += passed;
  total.failed += failed;
}
console.log(`${total.passed} passed, ${total.failed} failed`);
process.exitCode = total.failed > 0 || total.passed === 0 ? 1 : 0;
