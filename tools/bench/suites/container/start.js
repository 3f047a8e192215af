// Imports a framework, then the beans, then starts them, and reports the time of each part.
import { pathToFileURL } from 'node:url';

const FRAMEWORKS = {
  async vernal() {
    const { AnnotationConfigApplicationContext } = await import('@vernal/context');
    return async (beans) => {
      const context = new AnnotationConfigApplicationContext();
      context.register(...beans);
      await context.refresh();
      return (type) => context.getBean(type);
    };
  },
  async nest() {
    await import('reflect-metadata');
    const { Module } = await import('@nestjs/common');
    const { NestFactory } = await import('@nestjs/core');
    return async (beans) => {
      class AppModule {}
      Module({ providers: beans })(AppModule);
      const context = await NestFactory.createApplicationContext(AppModule, { logger: false });
      return (type) => context.get(type);
    };
  },
};

function cpuMillis() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

async function timed(work) {
  const [wall, cpu] = [performance.now(), cpuMillis()];
  const result = await work();
  return [result, { wall: performance.now() - wall, cpu: cpuMillis() - cpu }];
}

function liveBytes() {
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

const [framework, beansFile] = process.argv.slice(2);
const [start, loading] = await timed(FRAMEWORKS[framework]);
const heapBefore = liveBytes();
const [{ beans }, importing] = await timed(() => import(pathToFileURL(beansFile).href));
const [get, starting] = await timed(() => start(beans));
const memory = liveBytes() - heapBefore;
process.send({
  // The whole graph's weight differs with its size, so the answer is that of a bean that every size has.
  answer: { weight: get(beans[999]).weight, complete: beans.every((type) => get(type) instanceof type) },
  total: loading.wall + importing.wall + starting.wall,
  'without-beans': loading.wall + starting.wall,
  start: starting.wall,
  cpu: loading.cpu + importing.cpu + starting.cpu,
  memory,
});
