import { GetMapping, RestController } from '@vernal/web';
import type { ArticleRepository } from './article-repository.js';

@RestController()
export class TagController {
  constructor(private readonly articles: ArticleRepository) {}

  @GetMapping('/api/tags')
  async list(): Promise<{ tags: string[] }> {
    return { tags: await this.articles.tagsByPopularity() };
  }
}
