import type { ApplicationRunner } from '@vernal/boot';
import { Bean, Configuration, Profile } from '@vernal/context';
import type { DataSource } from '@vernal/jdbc';
import { InMemoryUserDetailsManager, type PasswordEncoder, type UserDetailsService } from '@vernal/security';
import { JdbcUserDetailsManager } from '@vernal/starter-security/jdbc';
import type { ClinicProperties } from '../clinic-properties.js';

/** Demo logins are kept in memory, so that none is left in the database once the profile is off. */
@Configuration()
@Profile('demo')
export class DemoAccounts {
  @Bean()
  users({ demoLogins }: ClinicProperties): UserDetailsService {
    return new InMemoryUserDetailsManager(
      ...demoLogins.map(({ username, password, role }) => ({ username, password: `{noop}${password}`, roles: [role] })),
    );
  }
}

@Configuration()
@Profile('!demo')
export class StoredAccounts {
  @Bean()
  users(dataSource: DataSource): JdbcUserDetailsManager {
    return new JdbcUserDetailsManager(dataSource);
  }

  @Bean()
  firstAdmin(users: JdbcUserDetailsManager, encoder: PasswordEncoder, properties: ClinicProperties): ApplicationRunner {
    const { adminPassword } = properties;
    return {
      async run() {
        if (adminPassword === undefined || (await users.userExists('admin'))) return;
        try {
          await users.createUser({
            username: 'admin',
            password: await encoder.encode(adminPassword),
            roles: ['ADMIN'],
          });
        } catch (error) {
          // Another process that started at the same time may have been first.
          if (!(await users.userExists('admin'))) throw error;
        }
      },
    };
  }
}
