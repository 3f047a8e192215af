// Preloaded into the process under test. It answers each message with what that process holds after collection.
import { setTimeout as sleep } from 'node:timers/promises';

process.on('message', async () => {
  for (let round = 0; round < 3; round++) {
    globalThis.gc();
    await sleep(50);
  }
  process.send({ heap: process.memoryUsage().heapUsed, handles: process.getActiveResourcesInfo().length });
});
process.channel.unref();
