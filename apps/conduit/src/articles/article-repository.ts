import { CrudRepository, EntityGraph, Query, Repository } from '@vernal/data';
import type { Article } from './article.js';

export interface Favorites {
  articleId: number;
  total: number;
  /** 1 if the viewer is among them. */
  own: number;
}

@Repository()
@EntityGraph('author', 'tags')
export abstract class ArticleRepository extends CrudRepository<Article, number> {
  abstract findBySlug(slug: string): Promise<Article | undefined>;

  @Query('select id from articles where slug = :slug')
  abstract idOf: (slug: string) => Promise<number | undefined>;

  @Query(`select article_id, count(*) as total, count(case when user_id = :viewerId then 1 end) as own
          from favorites where article_id in (:ids) group by article_id`)
  abstract favoritesOf: (ids: number[], viewerId: number | null) => Promise<Favorites[]>;

  @Query('select name from article_tags group by name order by count(*) desc, name')
  abstract tagsByPopularity: () => Promise<string[]>;
}
