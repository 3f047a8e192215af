import { AuthenticationPrincipal } from '@vernal/security/web';
import {
  GetMapping,
  PostMapping,
  PutMapping,
  RequestBody,
  RequestMapping,
  ResponseStatus,
  RestController,
} from '@vernal/web';
import type { Account, Accounts } from './accounts.js';
import type { Credentials, NewUser, UserChanges } from './user-requests.js';
import type { Viewer } from './user.js';

@RestController()
@RequestMapping('/api')
export class AccountController {
  constructor(private readonly accounts: Accounts) {}

  @PostMapping('/users')
  @ResponseStatus(201)
  async register(@RequestBody() body: { user: NewUser }): Promise<{ user: Account }> {
    return { user: await this.accounts.register(body.user) };
  }

  @PostMapping('/users/login')
  async logIn(@RequestBody() body: { user: Credentials }): Promise<{ user: Account }> {
    return { user: await this.accounts.logIn(body.user) };
  }

  @GetMapping('/user')
  async current(@AuthenticationPrincipal() viewer: Viewer): Promise<{ user: Account }> {
    return { user: await this.accounts.current(viewer) };
  }

  @PutMapping('/user')
  async update(
    @RequestBody() body: { user: UserChanges },
    @AuthenticationPrincipal() viewer: Viewer,
  ): Promise<{ user: Account }> {
    return { user: await this.accounts.update(viewer, body.user) };
  }
}
