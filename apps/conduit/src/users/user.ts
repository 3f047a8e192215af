import { Entity, Id, ManyToMany, Version } from '@vernal/data';

@Entity('users')
export class User {
  @Id() id!: number;
  email!: string;
  username!: string;
  passwordHash!: string;
  bio = '';
  image = '';
  @Version() version!: number;
  @ManyToMany({ joinTable: 'follows', inverseJoinColumn: 'follower_id' }) followers!: User[];
}

/** Who sent the request. */
export interface Viewer {
  readonly id: number;
}
