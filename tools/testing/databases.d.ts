export type TestDialect = 'sqlite' | 'postgres' | 'mysql';

/** An empty database that no other test uses. */
export interface TestDatabase {
  readonly dialect: TestDialect;
  /** For `createDataSource` or `vernal.datasource.url`. */
  readonly url: string;
  /** Removes it. Close its data sources first. */
  drop(): Promise<void>;
}

/** SQLite, and each server whose TEST_ URL is set. */
export const testDialects: TestDialect[];

/** Rejects if the server is unreachable, so that a test fails and is not skipped. */
export function createTestDatabase(dialect: TestDialect): Promise<TestDatabase>;
