import { fileURLToPath } from 'node:url';

export const bin = fileURLToPath(new URL('../bin/vernal.js', import.meta.url));
