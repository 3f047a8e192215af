import { ConfigurationProperties } from '@vernal/boot';
import { Size } from '@vernal/validation';

export interface DemoLogin {
  username: string;
  password: string;
  role: 'STAFF' | 'ADMIN';
}

@ConfigurationProperties('clinic')
export class ClinicProperties {
  /** Lets anyone read the JSON API. */
  publicReads = false;
  /** The accounts of the demo profile. The login page shows them. */
  demoLogins: DemoLogin[] = [];
  /** Outside the demo profile, creates the account `admin` with this password if it does not exist. */
  @Size({ min: 12 }) adminPassword?: string;
  /** When due reminders are sent. */
  reminderCron?: string;
}
