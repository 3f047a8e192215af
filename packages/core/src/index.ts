export { VernalError } from './errors/vernal-error.js';
export type { Class, TypeDescription } from './types/description.js';
