import { BootApplication, Vernal } from '@vernal/boot';
import { Bean } from '@vernal/context';
import { type Authentication, PreAuthorize } from '@vernal/security';
import type { HttpSecurity, SecurityFilterChain } from '@vernal/security/web';
import { GetMapping, PathVariable, RestController } from '@vernal/web';

@RestController()
export class Items {
  @GetMapping('/items/{id}')
  item(@PathVariable() id: number) {
    return { id };
  }

  @GetMapping('/orders/{id}')
  @PreAuthorize("hasAuthority('SCOPE_orders')")
  order(@PathVariable() id: number, user: Authentication) {
    return { id, user: user.name };
  }
}

@BootApplication()
export class App {
  @Bean() chain(http: HttpSecurity): SecurityFilterChain {
    return http
      .authorizeHttpRequests((rules) => {
        rules.requestMatchers('/admin/**').hasRole('ADMIN');
        rules.requestMatchers('/items/**').permitAll();
        rules.anyRequest().authenticated();
      })
      .oauth2ResourceServer()
      .build();
  }
}

await Vernal.run(App, []);
