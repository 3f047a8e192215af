import { VernalError } from '@vernal/core';

/** The arguments that the application was started with. It can be injected. */
export class ApplicationArguments {
  /** The arguments that are not `--name` or `--name=value`, and all that follow a bare `--`. */
  readonly nonOptionArgs: readonly string[];
  readonly #options = new Map<string, string[]>();

  constructor(readonly sourceArgs: readonly string[]) {
    const end = sourceArgs.includes('--') ? sourceArgs.indexOf('--') : sourceArgs.length;
    const before = sourceArgs.slice(0, end);
    this.nonOptionArgs = [...before.filter((arg) => !arg.startsWith('--')), ...sourceArgs.slice(end + 1)];
    for (const option of before.filter((arg) => arg.startsWith('--'))) {
      const [name, ...value] = option.slice(2).split('=');
      if (!name)
        throw new VernalError(
          'COMMAND_LINE_INVALID',
          'An argument starts with --= and has no name.\n\nWrite --name=value.',
        );
      const values = this.#options.get(name) ?? [];
      if (value.length > 0) values.push(value.join('='));
      this.#options.set(name, values);
    }
  }

  /** The name of each `--name` and `--name=value`. */
  get optionNames(): string[] {
    return [...this.#options.keys()];
  }

  /** Whether the option was given, with or without a value. */
  containsOption(name: string): boolean {
    return this.#options.has(name);
  }

  /** Each value given for the option: none for a bare `--name`, and undefined if it is absent. */
  getOptionValues(name: string): readonly string[] | undefined {
    return this.#options.get(name);
  }
}
