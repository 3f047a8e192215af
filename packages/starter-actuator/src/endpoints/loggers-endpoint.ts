import { type LoggingSystem, THRESHOLDS } from '@vernal/boot/internal';
import { ResponseStatusError } from '@vernal/web';
import type { Endpoint } from './endpoint.js';

const MAX_LOGGERS = 10_000;

export function loggersEndpoint(logging: LoggingSystem): Endpoint {
  const levels = THRESHOLDS.map((level) => level.toUpperCase());
  const describe = (name: string): object => ({
    configuredLevel: logging.configuredLevel(name)?.toUpperCase() ?? null,
    effectiveLevel: logging.effectiveLevel(name).toUpperCase(),
  });
  return {
    read: (name) => ({
      body:
        name === undefined
          ? { levels, loggers: Object.fromEntries(logging.names.sort().map((each) => [each, describe(each)])) }
          : describe(name),
    }),
    write(name, body) {
      const { configuredLevel = null, ...others } = Object(body) as { configuredLevel?: unknown };
      const level = THRESHOLDS.find(
        (each) => typeof configuredLevel === 'string' && each === configuredLevel.toLowerCase(),
      );
      if ((!level && configuredLevel !== null) || Object.keys(others).length > 0) {
        throw new ResponseStatusError(400, `Send { "configuredLevel": … } with null or one of ${levels.join(', ')}.`);
      }
      if (level && logging.names.length >= MAX_LOGGERS && !logging.configuredLevel(name)) {
        throw new ResponseStatusError(400, `No more than ${MAX_LOGGERS} loggers can have a level.`);
      }
      logging.setLevel(name, level);
      return { status: 204 };
    },
  };
}
