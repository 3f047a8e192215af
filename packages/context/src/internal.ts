// For sibling packages only. Nothing here is promised to users.
export { findClasses } from './scan/discovery/find-classes.js';
