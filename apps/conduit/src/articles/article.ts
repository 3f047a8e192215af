import { randomBytes } from 'node:crypto';
import { Entity, Id, ManyToMany, OneToMany, Version } from '@vernal/data';
import type { User } from '../users/user.js';

/** A tag has no row of its own, so two authors who coin the same one at once cannot collide. */
@Entity('article_tags')
export class ArticleTag {
  @Id() id!: number;
  name!: string;
}

@Entity('articles')
export class Article {
  @Id() id!: number;
  slug!: string;
  title!: string;
  description!: string;
  body!: string;
  author!: User;
  createdAt = new Date();
  updatedAt = this.createdAt;
  @Version() version!: number;
  @OneToMany({ orphanRemoval: true }) tags: ArticleTag[] = [];
  @ManyToMany({ joinTable: 'favorites' }) fans!: User[];

  /** The slug follows the title. Its random end lets titles repeat, and keeps any from spelling `feed`. */
  retitle(title: string): void {
    if (title === this.title) return;
    const words =
      title
        .normalize('NFKD')
        .replace(/\p{M}/gu, '')
        .toLowerCase()
        .match(/[a-z\d]+/g) ?? [];
    this.slug = `${words.join('-').slice(0, 200) || 'article'}-${randomBytes(5).toString('hex')}`;
    this.title = title;
  }

  retag(names: readonly string[]): void {
    const wanted = new Set(names.map((name) => name.trim()).filter(Boolean));
    const kept = new Map(this.tags.map((tag) => [tag.name, tag]));
    this.tags = [...wanted].map((name) => kept.get(name) ?? Object.assign(new ArticleTag(), { name }));
  }
}
