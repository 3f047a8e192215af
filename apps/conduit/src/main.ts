import { Vernal } from '@vernal/boot';
import { Conduit } from './app.js';

await Vernal.run(Conduit, process.argv.slice(2));
