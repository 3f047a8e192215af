import { CrudRepository, Query, Repository } from '@vernal/data';
import type { User } from './user.js';

@Repository()
export abstract class UserRepository extends CrudRepository<User, number> {
  abstract findByEmail(email: string): Promise<User | undefined>;
  abstract findByUsername(username: string): Promise<User | undefined>;

  @Query('select user_id from follows where follower_id = :followerId and user_id in (:ids)')
  abstract followedAmong: (followerId: number, ids: number[]) => Promise<number[]>;
}
