import { type ApplicationContext, type Type, typeOf } from '@vernal/core';
import { causesOf } from '../diagnostics/failure-report.js';

/** A bean, or a thrown error, that chooses the process's exit code. */
export interface ExitCodeGenerator {
  getExitCode(): number;
}

/** The token of {@link ExitCodeGenerator}. */
export const ExitCodeGenerator: Type<ExitCodeGenerator> = typeOf<ExitCodeGenerator>();

/** Closes the context, and gives the first code other than 0 that a generator has. */
export async function closeForExitCode(
  context: ApplicationContext,
  given: readonly ExitCodeGenerator[] = [],
): Promise<number> {
  try {
    const generators = [...given, ...(await context.beanFactory.getOrderedBeans(ExitCodeGenerator))];
    return generators.map((generator) => generator.getExitCode()).find((code) => code !== 0) ?? 0;
  } finally {
    await context.close();
  }
}

/** The code that the error or one of its causes asks for, or else 1. A failure never gives 0. */
export function exitCodeOf(error: unknown): number {
  const codes = causesOf(error).map((cause) => (cause as Partial<ExitCodeGenerator> | null)?.getExitCode?.());
  return codes.find((code) => Number.isInteger(code) && code! % 256 !== 0) ?? 1;
}
