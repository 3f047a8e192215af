import { Service } from '@vernal/context';
import { PageRequest, Sort, type Where } from '@vernal/data';
import { Transactional } from '@vernal/jdbc';
import { PostAuthorize } from '@vernal/security';
import { notFound } from '../api/errors.js';
import type { UserRepository } from '../users/user-repository.js';
import type { Viewer } from '../users/user.js';
import type { ArticleRepository } from './article-repository.js';
import type { ArticleChanges, ArticleSearch, NewArticle, Paging } from './article-requests.js';
import type { ArticleSummary, ArticleViews, FullArticle } from './article-views.js';
import { Article } from './article.js';

export interface ArticleList {
  articles: ArticleSummary[];
  articlesCount: number;
}

const NEWEST_FIRST = Sort.by('id').descending();

@Service()
@Transactional()
export class Articles {
  constructor(
    private readonly articles: ArticleRepository,
    private readonly users: UserRepository,
    private readonly views: ArticleViews,
  ) {}

  @Transactional({ readOnly: true })
  async search({ tag, author, favorited, ...paging }: ArticleSearch, viewer?: Viewer): Promise<ArticleList> {
    const where = { tags: { name: tag }, author: { username: author }, fans: { username: favorited } };
    return this.list(where, paging, viewer);
  }

  @Transactional({ readOnly: true })
  async feed(paging: Paging, viewer: Viewer): Promise<ArticleList> {
    return this.list({ author: { followers: { id: viewer.id } } }, paging, viewer);
  }

  @Transactional({ readOnly: true })
  async read(slug: string, viewer?: Viewer): Promise<FullArticle> {
    return this.views.full(await this.find(slug), viewer);
  }

  async create(details: NewArticle, viewer: Viewer): Promise<FullArticle> {
    const article = new Article();
    article.author = (await this.users.findById(viewer.id)) ?? notFound('user');
    return this.save(article, details, viewer);
  }

  async update(slug: string, changes: ArticleChanges, viewer: Viewer): Promise<FullArticle> {
    const article = await this.findOwn(slug);
    article.updatedAt = new Date();
    return this.save(article, changes, viewer);
  }

  async delete(slug: string): Promise<void> {
    await this.articles.delete(await this.findOwn(slug));
  }

  /** MySQL's default isolation would hide the link that a simultaneous, equal request has made. */
  @Transactional({ isolation: 'READ_COMMITTED' })
  async favorite(slug: string, viewer: Viewer): Promise<FullArticle> {
    const article = await this.find(slug);
    await this.articles.link(article, 'fans', viewer.id);
    return this.views.full(article, viewer);
  }

  async unfavorite(slug: string, viewer: Viewer): Promise<FullArticle> {
    const article = await this.find(slug);
    await this.articles.unlink(article, 'fans', viewer.id);
    return this.views.full(article, viewer);
  }

  /** A call on `this` is advised too, so the guard holds although the method is private. */
  @PostAuthorize('returnObject.author.id == principal.id')
  private async findOwn(slug: string): Promise<Article> {
    return this.find(slug);
  }

  private async find(slug: string): Promise<Article> {
    return (await this.articles.findBySlug(slug)) ?? notFound('article');
  }

  private async list(where: Where<Article>, { offset, limit }: Paging, viewer?: Viewer): Promise<ArticleList> {
    const page = await this.articles.findAll(PageRequest.ofOffset(offset, limit, NEWEST_FIRST), { where });
    return { articles: await this.views.summaries(page.content, viewer), articlesCount: page.totalElements };
  }

  private async save(article: Article, changes: ArticleChanges, viewer: Viewer): Promise<FullArticle> {
    article.retitle(changes.title ?? article.title);
    article.description = changes.description ?? article.description;
    article.body = changes.body ?? article.body;
    if (changes.tagList) article.retag(changes.tagList);
    return this.views.full(await this.articles.save(article), viewer);
  }
}
