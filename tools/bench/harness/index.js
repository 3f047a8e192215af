// What a suite uses. A suite is `suites/<name>/suite.js`; docs/performance.md shows how to write one.
export { command } from './command.js';
export { operation } from './operation.js';
export { project } from './project.js';
export { server, startServer } from './server.js';
