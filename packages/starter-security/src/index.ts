export { SecurityAutoConfiguration } from './configuration/security-auto-configuration.js';
export { WebSecurityAutoConfiguration } from './configuration/web-security-auto-configuration.js';
