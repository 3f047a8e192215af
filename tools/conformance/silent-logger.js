const ignore = () => {};

/** Many cases draw a warning on purpose, which would bury the results. */
export const logger = {
  trace: ignore,
  debug: ignore,
  info: ignore,
  warn: ignore,
  error: ignore,
  isEnabled: () => false,
  named: () => logger,
};
