import { Bean, Configuration } from '@vernal/context';
import type { HttpSecurity, SecurityFilterChain } from '@vernal/security/web';

// Until you define a UserDetailsService bean, there is one user, whose password is logged at each start.
@Configuration()
export class SecurityConfiguration {
  @Bean()
  chain(http: HttpSecurity): SecurityFilterChain {
    return http
      .authorizeHttpRequests((rules) =>
        rules.requestMatchers('/hello', '/actuator/health/**').permitAll().anyRequest().authenticated(),
      )
      .formLogin()
      .httpBasic()
      .build();
  }
}
