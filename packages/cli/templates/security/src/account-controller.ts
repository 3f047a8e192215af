import type { Authentication } from '@vernal/security';
import { GetMapping, RestController } from '@vernal/web';

@RestController()
export class AccountController {
  @GetMapping('/account')
  account(authentication: Authentication): { name: string } {
    return { name: authentication.name };
  }
}
