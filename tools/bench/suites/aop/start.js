// Imports the framework and the beans, with or without the aspects, starts them, and reports the time.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const [folder, withAspects] = process.argv.slice(2);
const load = (file) => import(pathToFileURL(join(folder, file)).href);

const began = performance.now();
const { AnnotationConfigApplicationContext } = await import('@vernal/context');
const { beans } = await load('beans.js');
const { aspects = [], seen } = withAspects ? await load('aspects.js') : {};
const imported = performance.now();
const context = new AnnotationConfigApplicationContext(...beans, ...aspects);
await context.refresh();
const started = performance.now();

let answer = 0;
for (const bean of beans.map((type) => context.getBean(type))) {
  bean.remove(1);
  answer += bean.find(1) + bean.describe().length + (await bean.save('x')).length;
}
// All but the advice for errors must have run.
if (seen && seen.size !== aspects.length - 1) throw new Error(`Only these aspects ran: ${[...seen]}.`);
process.send({ answer, total: started - began, refresh: started - imported });
