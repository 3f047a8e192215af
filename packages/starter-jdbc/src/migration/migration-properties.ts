import { ConfigurationProperties } from '@vernal/boot';
import { Duration } from '@vernal/core';

/** The SQL migrations that run at start. */
@ConfigurationProperties('vernal.migrations')
export class MigrationProperties {
  /** Whether they run. */
  enabled = true;
  /** Their folders, from the working directory. If not set, it is `resources/migrations`, which need not exist. */
  locations?: string[];
  /** How long to wait while another process migrates. */
  lockTimeout: Duration = Duration.of('10m');
}
