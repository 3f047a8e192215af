import { Child, toPath } from './child-process.js';

/**
 * A contender that does its work once, from cold, for each round. Either:
 *
 * - `{ file, args, nodeOptions }` runs a script, which ends with `process.send({ answer, ...metrics })`; or
 * - `{ run }` calls a function of the suite's, which resolves to the same kind of object.
 *
 * Metrics are milliseconds, or bytes where the name holds `memory`. `wall` is added, unless it is among them.
 */
export function command({ file, args = [], nodeOptions = [], cwd, env, run }) {
  return {
    start(options) {
      const runScript = async () => {
        const child = new Child([...nodeOptions, toPath(file), ...args], { cwd, env }, options);
        return child.receive().finally(() => child.stop());
      };
      const runOnce = async () => {
        const start = performance.now();
        const { answer, ...metrics } = await (run ?? runScript)();
        return { answer, metrics: { wall: performance.now() - start, ...metrics } };
      };
      return {
        // This first run also fills the file cache, which is all the warming that a cold start may have.
        answer: async () => (await runOnce()).answer,
        warmUp: () => undefined,
        measure: async () => (await runOnce()).metrics,
        stop: () => undefined,
      };
    },
  };
}
