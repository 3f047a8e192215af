import { Component } from '@vernal/context';
import type { Profile, Profiles } from '../users/profiles.js';
import type { Viewer } from '../users/user.js';
import type { ArticleRepository } from './article-repository.js';
import type { Article } from './article.js';

export interface ArticleSummary {
  slug: string;
  title: string;
  description: string;
  tagList: string[];
  createdAt: Date;
  updatedAt: Date;
  favorited: boolean;
  favoritesCount: number;
  author: Profile;
}

export interface FullArticle extends ArticleSummary {
  body: string;
}

/** Shows articles as one viewer sees them, in two queries however many there are. */
@Component()
export class ArticleViews {
  constructor(
    private readonly articles: ArticleRepository,
    private readonly profiles: Profiles,
  ) {}

  async summaries(articles: readonly Article[], viewer?: Viewer): Promise<ArticleSummary[]> {
    if (articles.length === 0) return [];
    const profileOf = await this.profiles.asSeenBy(
      viewer,
      articles.map(({ author }) => author),
    );
    const rows = await this.articles.favoritesOf(
      articles.map(({ id }) => id),
      viewer?.id ?? null,
    );
    const favorites = new Map(rows.map((row) => [row.articleId, row]));
    return articles.map(({ id, slug, title, description, tags, createdAt, updatedAt, author }) => ({
      slug,
      title,
      description,
      tagList: tags.map(({ name }) => name).sort(),
      createdAt,
      updatedAt,
      favorited: favorites.get(id)?.own === 1,
      favoritesCount: favorites.get(id)?.total ?? 0,
      author: profileOf(author),
    }));
  }

  async full(article: Article, viewer?: Viewer): Promise<FullArticle> {
    const [summary] = await this.summaries([article], viewer);
    return { ...summary!, body: article.body };
  }
}
