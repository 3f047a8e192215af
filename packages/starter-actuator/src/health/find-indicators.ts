import { ApplicationAvailability } from '@vernal/boot';
import { type ConfigurableBeanFactory, typeOf } from '@vernal/core';
import type { DataSource } from '@vernal/jdbc';
import { HealthIndicator } from './health-indicator.js';

/** The indicators by name, without creating any bean. One of the application's replaces a built-in one of its name. */
export function findIndicators(factory: ConfigurableBeanFactory): Map<string, HealthIndicator> {
  const availability = (): ApplicationAvailability => factory.getBean(ApplicationAvailability);
  const indicators = new Map<string, HealthIndicator>([
    ['livenessState', { health: () => ({ status: availability().livenessState === 'CORRECT' ? 'UP' : 'DOWN' }) }],
    [
      'readinessState',
      { health: () => ({ status: availability().readinessState === 'ACCEPTING_TRAFFIC' ? 'UP' : 'OUT_OF_SERVICE' }) },
    ],
  ]);
  const dataSources = factory.getBeanNamesForType(typeOf<DataSource>());
  for (const name of dataSources) {
    indicators.set(dataSources.length === 1 ? 'db' : `db.${name}`, {
      async health() {
        const dataSource = await factory.getBeanAsync<DataSource>(name);
        const connection = await dataSource.getConnection({ readOnly: true });
        await connection.query('select 1').finally(() => connection.release());
        return { status: 'UP', details: { database: dataSource.dialect } };
      },
    });
  }
  for (const name of factory.getBeanNamesForType(HealthIndicator)) {
    indicators.set(name.replace(/(?<=.)HealthIndicator$/, ''), {
      health: async () => (await factory.getBeanAsync<HealthIndicator>(name)).health(),
    });
  }
  return indicators;
}
