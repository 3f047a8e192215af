import { Service } from '@vernal/context';
import { Transactional } from '@vernal/jdbc';
import { PostAuthorize } from '@vernal/security';
import { notFound } from '../api/errors.js';
import type { ArticleRepository } from '../articles/article-repository.js';
import type { Profile, Profiles } from '../users/profiles.js';
import type { UserRepository } from '../users/user-repository.js';
import type { Viewer } from '../users/user.js';
import type { CommentRepository } from './comment-repository.js';
import { Comment } from './comment.js';

export interface CommentView {
  id: number;
  createdAt: Date;
  updatedAt: Date;
  body: string;
  author: Profile;
}

@Service()
@Transactional()
export class Comments {
  constructor(
    private readonly comments: CommentRepository,
    private readonly articles: ArticleRepository,
    private readonly users: UserRepository,
    private readonly profiles: Profiles,
  ) {}

  @Transactional({ readOnly: true })
  async list(slug: string, viewer?: Viewer): Promise<CommentView[]> {
    const comments = await this.comments.findByArticleIdOrderByIdDesc(await this.articleId(slug));
    const profileOf = await this.profiles.asSeenBy(
      viewer,
      comments.map(({ author }) => author),
    );
    return comments.map((comment) => viewOf(comment, profileOf(comment.author)));
  }

  async add(slug: string, body: string, viewer: Viewer): Promise<CommentView> {
    const comment = new Comment();
    comment.articleId = await this.articleId(slug);
    comment.author = (await this.users.findById(viewer.id)) ?? notFound('user');
    comment.body = body;
    const profileOf = await this.profiles.asSeenBy(viewer, [comment.author]);
    return viewOf(await this.comments.save(comment), profileOf(comment.author));
  }

  async delete(slug: string, id: number): Promise<void> {
    await this.comments.delete(await this.findOwn(slug, id));
  }

  @PostAuthorize('returnObject.author.id == principal.id')
  private async findOwn(slug: string, id: number): Promise<Comment> {
    return (await this.comments.findByIdAndArticleId(id, await this.articleId(slug))) ?? notFound('comment');
  }

  private async articleId(slug: string): Promise<number> {
    return (await this.articles.idOf(slug)) ?? notFound('article');
  }
}

/** The contract has an `updatedAt`, though it has no way to edit a comment. */
function viewOf({ id, createdAt, body }: Comment, author: Profile): CommentView {
  return { id, createdAt, updatedAt: createdAt, body, author };
}
