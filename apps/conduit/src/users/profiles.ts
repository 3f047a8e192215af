import { Service } from '@vernal/context';
import { Transactional } from '@vernal/jdbc';
import { notFound, refuse } from '../api/errors.js';
import type { UserRepository } from './user-repository.js';
import type { User, Viewer } from './user.js';

export interface Profile {
  username: string;
  bio: string;
  image: string;
  following: boolean;
}

@Service()
export class Profiles {
  constructor(private readonly users: UserRepository) {}

  async find(username: string, viewer?: Viewer): Promise<Profile> {
    const user = await this.named(username);
    return (await this.asSeenBy(viewer, [user]))(user);
  }

  @Transactional()
  async follow(username: string, viewer: Viewer): Promise<Profile> {
    const user = await this.named(username);
    if (user.id === viewer.id) refuse('you cannot follow yourself');
    await this.users.link(user, 'followers', viewer.id);
    return profileOf(user, true);
  }

  @Transactional()
  async unfollow(username: string, viewer: Viewer): Promise<Profile> {
    const user = await this.named(username);
    await this.users.unlink(user, 'followers', viewer.id);
    return profileOf(user, false);
  }

  /** Gives the profile of any of these users, at the cost of one query for all of them. */
  async asSeenBy(viewer: Viewer | undefined, users: readonly User[]): Promise<(user: User) => Profile> {
    const ids = [...new Set(users.map(({ id }) => id))];
    const followed = new Set(viewer && ids.length > 0 ? await this.users.followedAmong(viewer.id, ids) : []);
    return (user) => profileOf(user, followed.has(user.id));
  }

  private async named(username: string): Promise<User> {
    return (await this.users.findByUsername(username)) ?? notFound('profile');
  }
}

function profileOf({ username, bio, image }: User, following: boolean): Profile {
  return { username, bio, image, following };
}
