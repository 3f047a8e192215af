import { Bean, Configuration } from '@vernal/context';
import type { Authentication, Jwt } from '@vernal/security';
import type { HttpSecurity, SecurityFilterChain } from '@vernal/security/web';
import type { CorsRegistry, WebMvcConfigurer } from '@vernal/web';
import type { UserRepository } from '../users/user-repository.js';
import type { Viewer } from '../users/user.js';
import { errorBody } from './error-replies.js';

@Configuration()
export class Security implements WebMvcConfigurer {
  constructor(private readonly users: UserRepository) {}

  @Bean()
  chain(http: HttpSecurity): SecurityFilterChain {
    return http
      .authorizeHttpRequests((rules) => {
        rules.requestMatchers('POST', '/api/users', '/api/users/login').permitAll();
        rules.requestMatchers('/api/articles/feed').authenticated();
        rules.requestMatchers('GET', '/api/articles/**', '/api/profiles/*', '/api/tags').permitAll();
        rules.anyRequest().authenticated();
      })
      .oauth2ResourceServer({ scheme: 'Token', converter: (jwt) => this.authenticate(jwt) })
      .exceptionHandling({
        authenticationEntryPoint: ({ response }, error) => response.json(errorBody(error.message)),
        accessDeniedHandler: ({ response }) => response.json(errorBody('only its author may do this')),
      })
      .build();
  }

  /** Any RealWorld front end may call. It sends its token itself, so no cookie is at stake. */
  addCorsMappings(registry: CorsRegistry): void {
    registry.addMapping('/api/**', { allowedMethods: ['GET', 'POST', 'PUT', 'DELETE'] });
  }

  /** A token names its user by id, which survives a change of name or address. */
  private async authenticate({ subject }: Jwt): Promise<Authentication<Viewer> | undefined> {
    const id = Number(subject);
    if (!Number.isSafeInteger(id) || !(await this.users.existsById(id))) return undefined;
    return { name: String(id), principal: { id }, authorities: [] };
  }
}
