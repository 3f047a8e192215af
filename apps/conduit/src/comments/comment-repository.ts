import { CrudRepository, EntityGraph, Repository } from '@vernal/data';
import type { Comment } from './comment.js';

@Repository()
@EntityGraph('author')
export abstract class CommentRepository extends CrudRepository<Comment, number> {
  abstract findByArticleIdOrderByIdDesc(articleId: number): Promise<Comment[]>;
  abstract findByIdAndArticleId(id: number, articleId: number): Promise<Comment | undefined>;
}
