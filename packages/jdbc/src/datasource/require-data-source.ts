import { InvalidDataAccessApiUsageError } from '../errors/data-access-errors.js';
import type { DataSource } from './data-source.js';

/** For the classes whose data source a bean file may set as a property, after construction. */
export function requireDataSource(dataSource: DataSource | undefined, owner: string): DataSource {
  if (typeof dataSource?.getConnection === 'function') return dataSource;
  throw new InvalidDataAccessApiUsageError(
    `${owner} has no data source. Pass one from createDataSource() to its constructor, or set its dataSource property.`,
  );
}
