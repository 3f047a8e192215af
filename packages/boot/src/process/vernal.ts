import type { ApplicationContext, Class } from '@vernal/core';
import { closeForExitCode, type ExitCodeGenerator } from './exit-code.js';
import { runProcess } from './run-process.js';

/** Starts and ends an application. */
export const Vernal = {
  /**
   * Starts the application, calls its runners, and closes it on SIGTERM or SIGINT. If the start fails it prints a report,
   * sets the process's exit code, and rejects.
   */
  run(application: Class, args: readonly string[] = []): Promise<ApplicationContext> {
    return runProcess(application, args);
  },

  /** Closes the context, and gives the first code other than 0 from these generators or from such beans. */
  exit(context: ApplicationContext, ...generators: ExitCodeGenerator[]): Promise<number> {
    return closeForExitCode(context, generators);
  },
};
