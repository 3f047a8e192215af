import { type ConfigurableBeanFactory, typeOf, VernalError } from '@vernal/core';
import type { PlatformTransactionManager } from '@vernal/jdbc';

/** A transaction that all the application's work joins, on each of its data sources. */
export interface TestTransaction {
  rollback(): Promise<void>;
}

export async function beginTestTransaction(factory: ConfigurableBeanFactory): Promise<TestTransaction> {
  const managers = await factory.getOrderedBeans(typeOf<PlatformTransactionManager>());
  if (managers.length === 0) {
    throw new VernalError(
      'TEST_ROLLBACK_IMPOSSIBLE',
      'A test is to be rolled back, but the application has no PlatformTransactionManager.\n\n' +
        'Add @vernal/starter-jdbc to the application, or leave out `rollback`.',
    );
  }
  const { pinTransaction } = await import('@vernal/jdbc/internal');
  const pinned: TestTransaction[] = [];
  const rollback = async (): Promise<void> => void (await Promise.all(pinned.splice(0).map((each) => each.rollback())));
  try {
    for (const manager of managers) pinned.push(await pinTransaction(manager));
  } catch (error) {
    await rollback();
    throw error;
  }
  return { rollback };
}
