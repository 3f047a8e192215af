// Repeats one operation for the harness, in a process of its own.
import { pathToFileURL } from 'node:url';

const { file, args, concurrency } = JSON.parse(process.argv[2]);
const { default: setUp } = await import(pathToFileURL(file).href);
const { run, close } = await setUp(args);
const first = run(0);
const asynchronous = typeof first?.then === 'function';
const answer = await first;
/** Holds each result, so that the compiler cannot remove the work that made it. */
const sink = [undefined, undefined];
let batch = 1;

function repeat(count) {
  for (let index = 0; index < count; index++) sink[index & 1] = run(index);
}

async function repeatAsync(count) {
  let next = 0;
  const lane = async () => {
    while (next < count) sink[0] = await run(next++);
  };
  await Promise.all(Array.from({ length: concurrency }, lane));
}

async function measure(millis) {
  const cpuBefore = process.cpuUsage();
  const start = performance.now();
  let count = 0;
  do {
    const batchStart = performance.now();
    if (asynchronous) await repeatAsync(batch);
    else repeat(batch);
    count += batch;
    if (performance.now() - batchStart < millis / 20) batch *= 2;
  } while (performance.now() - start < millis);
  const { user, system } = process.cpuUsage(cpuBefore);
  return { cpu: (user + system) / 1000 / count, wall: (performance.now() - start) / count };
}

process.on('message', async ({ millis }) => process.send(await measure(millis)));
process.on('disconnect', async () => {
  await close?.();
  process.exit();
});
process.send({ answer });
