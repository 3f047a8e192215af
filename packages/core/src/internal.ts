// For sibling packages only. Nothing here is promised to users.
export { messageOf } from './errors/vernal-error.js';
export type * from './types/description.js';
