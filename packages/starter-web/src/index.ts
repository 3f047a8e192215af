export { WebAutoConfiguration } from './web-auto-configuration.js';
