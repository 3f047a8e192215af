// For sibling packages only. Nothing here is promised to users.
export { issueCsrfToken } from './csrf/csrf-token.js';
