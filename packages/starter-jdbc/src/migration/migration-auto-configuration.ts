import { existsSync } from 'node:fs';
import { AutoConfiguration, EnableConfigurationProperties } from '@vernal/boot';
import { bindSettings } from '@vernal/boot/internal';
import { type BeanFactoryPostProcessor, type ConfigurableBeanFactory, Environment, Import, Order } from '@vernal/core';
import { chooseBeanNames } from '@vernal/core/internal';
import { DataSource, migrate, MigrationError } from '@vernal/jdbc';
import { findMigrations } from '@vernal/jdbc/internal';
import { MigrationProperties } from './migration-properties.js';

const DEFAULT_LOCATION = 'resources/migrations';

/** Migrates as the last step of creating the data source, so that no bean can get hold of an unmigrated one. */
@Order(Number.MAX_SAFE_INTEGER)
export class MigrationPostProcessor implements BeanFactoryPostProcessor {
  async postProcessBeanFactory(factory: ConfigurableBeanFactory): Promise<void> {
    const { enabled, lockTimeout, ...settings } = await bindSettings(MigrationProperties, factory.getBean(Environment));
    const locations = settings.locations ?? [DEFAULT_LOCATION].filter((folder) => existsSync(folder));
    if (!enabled || locations.length === 0) return;

    const names = chooseBeanNames(factory, DataSource, { name: 'dataSource' });
    factory.addPlanCheck({
      checkPlan: () => {
        if (findMigrations(locations).length === 0 || names.length === 1) return;
        throw new MigrationError(
          'MIGRATION_DATA_SOURCE_UNCLEAR',
          `There are migrations in ${locations.join(', ')}, and ${names.length} data sources to apply them to${names.length > 0 ? `: ${names.join(', ')}` : ''}.\n\n` +
            'Mark one @Primary(), or set vernal.migrations.enabled to false and call migrate() for each.',
        );
      },
    });
    // A parent context's data source is the parent's to migrate.
    if (names.length !== 1 || !factory.containsBeanDefinition(names[0]!)) return;

    Object.assign(factory.getBeanDefinition(names[0]!), { early: true, lazyInit: false });
    const options = { lockTimeout, logger: factory.logger.named('vernal.jdbc.migrations') };
    const apply = async (dataSource: DataSource): Promise<void> => {
      try {
        await migrate(dataSource, locations, options);
      } catch (error) {
        // A bean whose creation fails is never destroyed.
        await dataSource.close();
        throw error;
      }
    };
    factory.addBeanPostProcessor({
      postProcessAfterInitialization: (bean, name) =>
        name === names[0] && isDataSource(bean) ? apply(bean) : undefined,
    });
  }
}

/** A `FactoryBean` passes by under the same name as its product. */
function isDataSource(bean: unknown): bean is DataSource {
  return typeof (bean as Partial<DataSource>).getConnection === 'function';
}

/** Applies `resources/migrations` to the only or primary data source, before any bean uses it. */
@AutoConfiguration()
@EnableConfigurationProperties(MigrationProperties)
@Import(MigrationPostProcessor)
export class MigrationAutoConfiguration {}
