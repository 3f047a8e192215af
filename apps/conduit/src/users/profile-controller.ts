import { AuthenticationPrincipal } from '@vernal/security/web';
import { DeleteMapping, GetMapping, PathVariable, PostMapping, RequestMapping, RestController } from '@vernal/web';
import type { Profile, Profiles } from './profiles.js';
import type { Viewer } from './user.js';

@RestController()
@RequestMapping('/api/profiles/{username}')
export class ProfileController {
  constructor(private readonly profiles: Profiles) {}

  @GetMapping()
  async find(
    @PathVariable() username: string,
    @AuthenticationPrincipal() viewer?: Viewer,
  ): Promise<{ profile: Profile }> {
    return { profile: await this.profiles.find(username, viewer) };
  }

  @PostMapping('/follow')
  async follow(
    @PathVariable() username: string,
    @AuthenticationPrincipal() viewer: Viewer,
  ): Promise<{ profile: Profile }> {
    return { profile: await this.profiles.follow(username, viewer) };
  }

  @DeleteMapping('/follow')
  async unfollow(
    @PathVariable() username: string,
    @AuthenticationPrincipal() viewer: Viewer,
  ): Promise<{ profile: Profile }> {
    return { profile: await this.profiles.unfollow(username, viewer) };
  }
}
