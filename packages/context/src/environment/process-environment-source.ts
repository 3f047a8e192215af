import type { PropertySource, SourceLocation } from '@vernal/core';

/** The name of the source that holds the process's environment variables. */
export const PROCESS_ENVIRONMENT = 'systemEnvironment';

/** The variables that may stand for a key: `mail.reply-to[0]` is `MAIL_REPLYTO_0` or `MAIL_REPLY_TO_0`. */
function variableNames(key: string): string[] {
  const joined = key.replace(/[.[]/g, '_').replaceAll(']', '');
  const split = joined.replace(/([a-z\d])([A-Z])/g, '$1_$2').replaceAll('-', '_');
  return [key, joined.replaceAll('-', '').toUpperCase(), split.toUpperCase(), joined.replaceAll('-', '_')];
}

/** Environment variables under relaxed names, so that `SERVER_PORT` answers for `server.port`. */
export class ProcessEnvironmentSource implements PropertySource {
  readonly name = PROCESS_ENVIRONMENT;
  readonly #variables: Readonly<Record<string, string | undefined>>;

  constructor(variables: Readonly<Record<string, string | undefined>> = process.env) {
    this.#variables = variables;
  }

  getProperty(key: string): string | undefined {
    const variable = this.#find(key);
    return variable === undefined ? undefined : this.#variables[variable];
  }

  keys(): Iterable<string> {
    return Object.keys(this.#variables);
  }

  locate(key: string): SourceLocation | undefined {
    const variable = this.#find(key);
    return variable === undefined ? undefined : { file: `environment variable ${variable}` };
  }

  #find(key: string): string | undefined {
    // Asking for a string keeps `toString` and the like, which the object inherits, from passing for variables.
    return variableNames(key).find((name) => typeof this.#variables[name] === 'string');
  }
}
