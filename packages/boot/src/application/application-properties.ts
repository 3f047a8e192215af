import { Duration } from '@vernal/core';
import { ConfigurationProperties } from '../properties/configuration-properties.js';

/** What the application is called. */
@ConfigurationProperties('vernal.application')
export class ApplicationProperties {
  /** Its name in the log and in `/actuator/info`. If not set, it is the name of the application's class. */
  name?: string;
}

/** How the application runs. */
@ConfigurationProperties('vernal.main')
export class MainProperties {
  /** `none` runs a web application's beans without opening a port. */
  webApplicationType: 'server' | 'none' = 'server';
  /** How long the beans may take to start before the start fails. `0` waits for ever. Runners are not limited. */
  startupTimeout: Duration = Duration.of('10m');
  /** Whether SIGTERM and SIGINT close the context. */
  registerShutdownHook = true;
  /** Whether a line is logged when the application has started. */
  logStartupInfo = true;
}

/** How long a shutdown may take. */
@ConfigurationProperties('vernal.lifecycle')
export class LifecycleProperties {
  /** How long each phase of `Lifecycle` beans, such as the web server's, may take to stop. */
  timeoutPerShutdownPhase: Duration = Duration.of('30s');
  /** How long the whole shutdown may take before the process exits with code 1. If not set, it is three times a phase's. */
  shutdownTimeout?: Duration;
}

/** Which auto-configurations are left out. */
@ConfigurationProperties('vernal.autoconfigure')
export class AutoConfigureProperties {
  /** The names of auto-configuration classes, or of whole starters, that are not applied. */
  exclude: string[] = [];
}
