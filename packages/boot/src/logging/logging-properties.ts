import { ConfigurationProperties } from '../properties/configuration-properties.js';

/** The least severe level that is written, or `off`. */
export type Threshold = 'trace' | 'debug' | 'info' | 'warn' | 'error' | 'off';

/** What is logged, and how. */
@ConfigurationProperties('logging')
export class LoggingProperties {
  /** The level of a logger and of those beneath it, by name. That of `root` applies to the rest, and is `info` if not set. */
  level: Record<string, Threshold> = {};
  /** `auto` is text in a terminal and JSON elsewhere. */
  format: 'auto' | 'text' | 'json' = 'auto';
  file: {
    /** A file that every line is also appended to, as JSON. */
    name?: string;
  } = {};
}
