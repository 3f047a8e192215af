import { Vernal } from '@vernal/boot';
import { App } from './app.js';

await Vernal.run(App, process.argv.slice(2));
