import { Entity, Id } from '@vernal/data';
import type { User } from '../users/user.js';

@Entity('comments')
export class Comment {
  @Id() id!: number;
  articleId!: number;
  author!: User;
  body!: string;
  createdAt = new Date();
}
