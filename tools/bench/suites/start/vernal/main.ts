import { BootApplication, Vernal } from '@vernal/boot';

@BootApplication()
export class App {}

await Vernal.run(App, process.argv.slice(2));
