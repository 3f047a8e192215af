export { EnableDataWebSupport } from './web/enable-data-web.js';
export { PageableDefault } from './web/pageable-default.js';
export type { PageableDefaultOptions } from './web/pageable-default.js';
