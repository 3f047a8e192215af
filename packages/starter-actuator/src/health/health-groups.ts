import { VernalError } from '@vernal/core';
import type { HealthSettings } from '../management-properties.js';

/** The indicators in each group. A name that matches none is an error, or a probe would pass without its check. */
export function resolveGroups(
  configured: HealthSettings['group'],
  indicators: readonly string[],
): Map<string, string[]> {
  const probes = new Map([
    ['liveness', ['livenessState']],
    ['readiness', indicators.filter((name) => name !== 'livenessState')],
  ]);
  const groups = new Map(probes);
  for (const [group, { include = probes.get(group) ?? ['*'], exclude = [] }] of Object.entries(configured)) {
    const select = (names: readonly string[]): string[] =>
      names.flatMap((name) => {
        const found = indicators.filter((each) => name === '*' || each === name || each.startsWith(`${name}.`));
        if (found.length > 0) return found;
        throw new VernalError(
          'HEALTH_GROUP_INVALID',
          `management.endpoint.health.group.${group} names '${name}', which is no health indicator.\n\nChoose from ${indicators.join(', ')}.`,
        );
      });
    const excluded = select(exclude);
    groups.set(
      group,
      select(include).filter((name) => !excluded.includes(name)),
    );
  }
  return groups;
}
