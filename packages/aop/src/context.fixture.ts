import { afterEach } from '@jest/globals';
import { AnnotationConfigApplicationContext, type Class, type Logger } from '@vernal/context';
import { EnableAspects, EnableCaching, EnableRetry } from './index.js';

@EnableAspects()
@EnableCaching()
@EnableRetry()
class Features {}

/** What the beans of the current test have done, and what was logged as a warning. */
export const log: string[] = [];
export const warnings: string[] = [];
export const opened: { close(): Promise<void> }[] = [];

const ignore = (): void => undefined;
export const logger: Logger = {
  trace: ignore,
  debug: ignore,
  info: ignore,
  warn: (message) => void warnings.push(message),
  error: (message) => void warnings.push(message),
  isEnabled: () => false,
  named: () => logger,
};

afterEach(async () => {
  for (const context of opened.splice(0)) await context.close();
  log.length = warnings.length = 0;
});

/** A context with aspects, caching and retry, which is closed after the test. */
export async function start(...classes: Class[]): Promise<AnnotationConfigApplicationContext> {
  const context = new AnnotationConfigApplicationContext({ logger });
  context.register(Features, ...classes);
  await context.refresh();
  opened.push(context);
  return context;
}

/** The message of each fault that stops the start. */
export async function faultsOf(starting: Promise<unknown>): Promise<string[]> {
  return starting.then(
    () => [],
    (error: Error & { errors?: Error[] }) => (error.errors ?? [error]).map(({ message }) => message),
  );
}
