import type { AnnotationConfigApplicationContext } from '@vernal/context';
import { type Class, VernalError } from '@vernal/core';
import { messageOf } from '@vernal/core/internal';
import { ApplicationFailedEvent, ApplicationReadyEvent, ApplicationStartedEvent } from './application-events.js';
import { stateOf } from './application-state.js';
import { AvailabilityChangeEvent } from './availability.js';
import { prepareApplication, type PreparedApplication, type StartOptions } from './prepare-application.js';
import { findRunners } from './runners.js';

/** Starts an application and leaves the process alone: no signal handlers, no report and no exit code. */
export async function startApplication(
  primary: Class | readonly Class[],
  options: StartOptions = {},
): Promise<AnnotationConfigApplicationContext> {
  const began = performance.now();
  const application = await prepareApplication(primary, options);
  await refreshApplication(application);
  await runApplication(application, began);
  return application.context;
}

export async function refreshApplication({ context, debug, logger }: PreparedApplication): Promise<void> {
  try {
    await context.refresh();
  } finally {
    if (debug) logger.info(stateOf(context.beanFactory).conditions.toString());
  }
}

/** What follows the refresh: the started event, the runners, and the ready event. A failure closes the context. */
export async function runApplication(
  { name, context, args, logger, main, closed }: PreparedApplication,
  began: number,
  onRunner?: (name: string) => void,
): Promise<void> {
  const elapsed = (): number => Math.round(performance.now() - began);
  try {
    const profiles = context.environment.activeProfiles.join(', ');
    if (main.logStartupInfo)
      logger.info(`Started ${name} in ${elapsed()} ms${profiles && ` with the profiles ${profiles}`}`);
    await context.publishEvent(new ApplicationStartedEvent(context, elapsed()));
    await context.publishEvent(new AvailabilityChangeEvent('CORRECT'));
    for (const runner of await findRunners(context, args)) {
      onRunner?.(runner.name);
      await callRunner(runner);
      // A runner may close the context, through `Vernal.exit` for one, and so may a signal.
      if (closed.aborted) return;
    }
    await context.publishEvent(new ApplicationReadyEvent(context, elapsed()));
    if (!closed.aborted) await context.publishEvent(new AvailabilityChangeEvent('ACCEPTING_TRAFFIC'));
  } catch (error) {
    const logOnly = (later: unknown): void =>
      logger.error('A further error came while the start was given up', { error: later });
    if (!closed.aborted) await context.publishEvent(new ApplicationFailedEvent(context, error)).catch(logOnly);
    await context.close().catch(logOnly);
    throw error;
  }
}

async function callRunner({ name, run }: { name: string; run(): unknown }): Promise<void> {
  try {
    await run();
  } catch (cause) {
    throw new VernalError('RUNNER_FAILED', `The runner '${name}' failed: ${messageOf(cause)}`, { cause });
  }
}
