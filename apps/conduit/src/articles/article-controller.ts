import { AuthenticationPrincipal } from '@vernal/security/web';
import {
  DeleteMapping,
  GetMapping,
  ModelAttribute,
  PathVariable,
  PostMapping,
  PutMapping,
  RequestBody,
  RequestMapping,
  ResponseStatus,
  RestController,
} from '@vernal/web';
import type { Viewer } from '../users/user.js';
import type { ArticleChanges, ArticleSearch, NewArticle, Paging } from './article-requests.js';
import type { FullArticle } from './article-views.js';
import type { ArticleList, Articles } from './articles.js';

interface OneArticle {
  article: FullArticle;
}

@RestController()
@RequestMapping('/api/articles')
export class ArticleController {
  constructor(private readonly articles: Articles) {}

  @GetMapping()
  search(@ModelAttribute() search: ArticleSearch, @AuthenticationPrincipal() viewer?: Viewer): Promise<ArticleList> {
    return this.articles.search(search, viewer);
  }

  @GetMapping('/feed')
  feed(@ModelAttribute() paging: Paging, @AuthenticationPrincipal() viewer: Viewer): Promise<ArticleList> {
    return this.articles.feed(paging, viewer);
  }

  @GetMapping('/{slug}')
  async read(@PathVariable() slug: string, @AuthenticationPrincipal() viewer?: Viewer): Promise<OneArticle> {
    return { article: await this.articles.read(slug, viewer) };
  }

  @PostMapping()
  @ResponseStatus(201)
  async create(
    @RequestBody() body: { article: NewArticle },
    @AuthenticationPrincipal() viewer: Viewer,
  ): Promise<OneArticle> {
    return { article: await this.articles.create(body.article, viewer) };
  }

  @PutMapping('/{slug}')
  async update(
    @PathVariable() slug: string,
    @RequestBody() body: { article: ArticleChanges },
    @AuthenticationPrincipal() viewer: Viewer,
  ): Promise<OneArticle> {
    return { article: await this.articles.update(slug, body.article, viewer) };
  }

  @DeleteMapping('/{slug}')
  @ResponseStatus(204)
  delete(@PathVariable() slug: string): Promise<void> {
    return this.articles.delete(slug);
  }

  @PostMapping('/{slug}/favorite')
  async favorite(@PathVariable() slug: string, @AuthenticationPrincipal() viewer: Viewer): Promise<OneArticle> {
    return { article: await this.articles.favorite(slug, viewer) };
  }

  @DeleteMapping('/{slug}/favorite')
  async unfavorite(@PathVariable() slug: string, @AuthenticationPrincipal() viewer: Viewer): Promise<OneArticle> {
    return { article: await this.articles.unfavorite(slug, viewer) };
  }
}
