// `node --import @vernal/compiler/register src/main.ts` runs TypeScript through the compile step.
import { register } from 'node:module';

process.setSourceMapsEnabled(true);
register('./loader/hooks.js', import.meta.url);
