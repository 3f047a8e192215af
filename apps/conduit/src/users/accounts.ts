import { Service } from '@vernal/context';
import {
  type AuthenticationManager,
  type JwtEncoder,
  type PasswordEncoder,
  UsernamePasswordAuthenticationToken,
} from '@vernal/security';
import { notFound, refuse } from '../api/errors.js';
import type { UserRepository } from './user-repository.js';
import type { Credentials, NewUser, UserChanges } from './user-requests.js';
import { User, type Viewer } from './user.js';

export interface Account {
  email: string;
  username: string;
  bio: string;
  image: string;
  token: string;
}

/** Each change is one statement, so no transaction is held open while a password is hashed. */
@Service()
export class Accounts {
  constructor(
    private readonly users: UserRepository,
    private readonly passwords: PasswordEncoder,
    private readonly logins: AuthenticationManager,
    private readonly tokens: JwtEncoder,
  ) {}

  register(details: NewUser): Promise<Account> {
    return this.save(new User(), details);
  }

  async logIn({ email, password }: Credentials): Promise<Account> {
    const { name } = await this.logins.authenticate(new UsernamePasswordAuthenticationToken(email, password));
    return this.accountOf((await this.users.findByEmail(name)) ?? notFound('user'));
  }

  async current(viewer: Viewer): Promise<Account> {
    return this.accountOf(await this.find(viewer));
  }

  async update(viewer: Viewer, changes: UserChanges): Promise<Account> {
    if (Object.values(changes).every((value) => value === undefined)) refuse('user must have a field to change');
    return this.save(await this.find(viewer), changes);
  }

  private async find({ id }: Viewer): Promise<User> {
    return (await this.users.findById(id)) ?? notFound('user');
  }

  private async save(user: User, { email, username, password, bio, image }: UserChanges): Promise<Account> {
    const isAnother = (holder: User | undefined): boolean => holder !== undefined && holder.id !== user.id;
    if (email !== undefined) {
      user.email = email.toLowerCase();
      if (isAnother(await this.users.findByEmail(user.email))) refuse('email is already taken');
    }
    if (username !== undefined) {
      user.username = username;
      if (isAnother(await this.users.findByUsername(username))) refuse('username is already taken');
    }
    if (password !== undefined) user.passwordHash = await this.passwords.encode(password);
    if (bio !== undefined) user.bio = bio ?? '';
    if (image !== undefined) user.image = image ?? '';
    return this.accountOf(await this.users.save(user));
  }

  private async accountOf({ id, email, username, bio, image }: User): Promise<Account> {
    return { email, username, bio, image, token: await this.tokens.encode({ sub: String(id) }) };
  }
}
