import { randomUUID } from 'node:crypto';
import { ConditionalOnMissingBean } from '@vernal/boot';
import { Conditional, type ConditionContext } from '@vernal/context';
import { Bean, type ConfigurableBeanFactory, Configuration, type Environment, type Logger } from '@vernal/core';
import {
  AuthenticationManager,
  AuthenticationProvider,
  DelegatingPasswordEncoder,
  InMemoryUserDetailsManager,
  JwtDecoder,
  type PasswordEncoder,
  UserDetailsService,
} from '@vernal/security';
import { EnableWebSecurity, type HttpSecurity, type SecurityFilterChain } from '@vernal/security/web';
import type { DefaultUserProperties } from './security-properties.js';

function checksPasswords(factory: ConfigurableBeanFactory): boolean {
  return [UserDetailsService, AuthenticationProvider, AuthenticationManager].some((type) =>
    factory.getBeanNamesForType(type).some((name) => name !== 'vernal.authenticationManager'),
  );
}

function needsDefaultUser({ beanFactory, environment }: ConditionContext): boolean {
  if (checksPasswords(beanFactory)) return false;
  return (
    beanFactory.getBeanNamesForType(JwtDecoder).length === 0 ||
    environment.containsProperty('vernal.security.user.password')
  );
}

@Configuration('vernal.webSecurityDefaults')
@EnableWebSecurity()
export class WebSecurityDefaults {
  @Bean('vernal.defaultUser')
  @Conditional(needsDefaultUser)
  async users(user: DefaultUserProperties, encoder: PasswordEncoder, logger: Logger): Promise<UserDetailsService> {
    // An empty value is what an unset variable often turns into, and must not become a password.
    const password = user.password || randomUUID();
    if (!user.password) {
      logger.warn(
        `Using generated security password: ${password}\n` +
          `It is for the user '${user.name}', in development only. Define a UserDetailsService before you deploy.`,
      );
    }
    // Not hashed where that can be avoided: it would slow each start, and the plain text is in memory anyway.
    const encoded = /^\{[^{}]+\}/.test(password)
      ? password
      : encoder instanceof DelegatingPasswordEncoder
        ? `{noop}${password}`
        : await encoder.encode(password);
    return new InMemoryUserDetailsManager({ username: user.name, password: encoded, roles: user.roles });
  }

  @Bean('vernal.defaultSecurityFilterChain')
  @ConditionalOnMissingBean()
  chain(http: HttpSecurity, factory: ConfigurableBeanFactory, environment: Environment): SecurityFilterChain {
    if (factory.containsBean('actuatorAutoConfiguration')) {
      // A probe cannot log in.
      const base = environment
        .getProperty('management.endpoints.web.base-path', '/actuator')
        .split('/')
        .filter(Boolean);
      http.authorizeHttpRequests((rules) =>
        rules.requestMatchers('GET', ['', ...base, 'health/**'].join('/')).permitAll(),
      );
    }
    http.authorizeHttpRequests((rules) => rules.anyRequest().authenticated());
    if (factory.getBeanNamesForType(JwtDecoder).length > 0) http.oauth2ResourceServer();
    if (checksPasswords(factory)) http.formLogin().httpBasic();
    return http.build();
  }
}
