// Preloaded into the process under test. It answers each message with what that process holds after collection.
import { setTimeout as sleep } from 'node:timers/promises';
import { getHeapCodeStatistics } from 'node:v8';

process.on('message', async () => {
  for (let round = 0; round < 3; round++) {
    globalThis.gc();
    await sleep(50);
  }
  // Compiled code goes on growing for as long as rare paths keep getting warm, and is no leak.
  const { code_and_metadata_size: code, bytecode_and_metadata_size: bytecode } = getHeapCodeStatistics();
  process.send({
    heap: process.memoryUsage().heapUsed - code - bytecode,
    code: code + bytecode,
    handles: process.getActiveResourcesInfo().length,
  });
});
process.channel.unref();
