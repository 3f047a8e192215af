import { writeFileSync } from 'node:fs';
import { type Class, type ConfigurableBeanFactory, VernalError } from '@vernal/core';
import { formatLocation, formatType, messageOf } from '@vernal/core/internal';
import { type RouteSummary, stateOf } from '../application/application-state.js';
import { prepareApplication } from '../application/prepare-application.js';
import { faultsOf } from './failure-report.js';

/** A bean, as `vernal beans` lists it. */
export interface BeanSummary {
  readonly name: string;
  readonly type: string;
  readonly scope: string;
  readonly location: string;
  readonly aliases: readonly string[];
  readonly dependencies: readonly string[];
}

export function summarizeBeans(factory: ConfigurableBeanFactory): BeanSummary[] {
  return factory.getBeanDefinitionNames().map((name) => {
    const { type, scope, location, dependencies } = factory.describeBean(name);
    return {
      name,
      type: formatType(type),
      scope,
      location: formatLocation(location),
      aliases: factory.getAliases(name),
      dependencies,
    };
  });
}

/** Plans the application without creating its beans, writes what was found as JSON, and says whether it is sound. */
export async function inspectApplication(
  primary: Class,
  args: readonly string[],
  output: string | undefined,
): Promise<boolean> {
  const errors: unknown[] = [];
  const warnings: string[] = [];
  let beans: BeanSummary[] = [];
  let routes: RouteSummary[] = [];
  try {
    const { context } = await prepareApplication(primary, {
      args,
      logWriter: (level, _logger, message) => level === 'warn' && warnings.push(message),
    });
    await context.check().then(
      (found) => warnings.push(...found),
      (error: unknown) => errors.push(...faultsOf(error)),
    );
    beans = summarizeBeans(context.beanFactory);
    routes = stateOf(context.beanFactory).routes();
  } catch (error) {
    // Listing fails where the plan has, and would only repeat the fault.
    if (errors.length === 0) errors.push(...faultsOf(error));
  }
  const faults = errors.map((error) => ({
    code: error instanceof VernalError ? error.code : 'ERROR',
    message: messageOf(error),
  }));
  const json = `${JSON.stringify({ version: 1, ok: faults.length === 0, faults, warnings, beans, routes })}\n`;
  if (output) writeFileSync(output, json);
  else process.stdout.write(json);
  return faults.length === 0;
}
