export { DataSourceAutoConfiguration } from './datasource/data-source-auto-configuration.js';
export { JdbcAutoConfiguration } from './datasource/jdbc-auto-configuration.js';
export { MigrationAutoConfiguration } from './migration/migration-auto-configuration.js';
