import { Service } from '@vernal/context';
import type { UserDetails, UserDetailsService } from '@vernal/security';
import type { UserRepository } from './user-repository.js';

/** Tells Vernal where the hashes are. It does the checking, and slows repeated guesses. */
@Service()
export class Logins implements UserDetailsService {
  constructor(private readonly users: UserRepository) {}

  async loadUserByUsername(email: string): Promise<UserDetails | undefined> {
    const user = await this.users.findByEmail(email.toLowerCase());
    return user && { username: user.email, password: user.passwordHash };
  }
}
