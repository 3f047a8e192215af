import { Bean, Configuration, Order } from '@vernal/context';
import { RoleHierarchy } from '@vernal/security';
import type { HttpSecurity, SecurityFilterChain } from '@vernal/security/web';
import type { ClinicProperties } from '../clinic-properties.js';

/** The URL rules keep strangers out. What only an admin may do is guarded on the services. */
@Configuration()
export class SecurityConfig {
  @Bean()
  roleHierarchy(): RoleHierarchy {
    return new RoleHierarchy({ ADMIN: ['STAFF'] });
  }

  @Bean()
  @Order(1)
  api(http: HttpSecurity, properties: ClinicProperties): SecurityFilterChain {
    return (
      http
        .securityMatcher('/api/**')
        .authorizeHttpRequests((rules) => {
          if (properties.publicReads) rules.requestMatchers('GET', '/api/**').permitAll();
          rules.anyRequest().hasRole('STAFF');
        })
        .httpBasic({ realm: 'Clinic' })
        // Each write takes JSON, which no other site can make a browser send.
        .csrf(false)
        .build()
    );
  }

  @Bean()
  pages(http: HttpSecurity): SecurityFilterChain {
    return http
      .authorizeHttpRequests((rules) =>
        rules
          .requestMatchers('GET', '/', '/vets', '/clinic.css', '/logo.svg', '/v3/api-docs', '/actuator/health/**')
          .permitAll()
          .requestMatchers('/actuator/**')
          .hasRole('ADMIN')
          .anyRequest()
          .hasRole('STAFF'),
      )
      .formLogin({ loginPage: '/login', defaultSuccessUrl: '/owners' })
      .headers({ contentSecurityPolicy: { useDefaults: false, directives: { defaultSrc: ["'self'"] } } })
      .build();
  }
}
