export { JdbcUserDetailsManager } from './jdbc-user-details-manager.js';
export type { JdbcUserQueries } from './jdbc-user-details-manager.js';
