import { AuthenticationPrincipal } from '@vernal/security/web';
import { Integer, NotBlank } from '@vernal/validation';
import {
  DeleteMapping,
  GetMapping,
  PathVariable,
  PostMapping,
  RequestBody,
  RequestMapping,
  ResponseStatus,
  RestController,
} from '@vernal/web';
import { Text } from '../api/text.js';
import type { Viewer } from '../users/user.js';
import type { Comments, CommentView } from './comments.js';

export class NewComment {
  @NotBlank() @Text(10_000) body!: string;
}

@RestController()
@RequestMapping('/api/articles/{slug}/comments')
export class CommentController {
  constructor(private readonly comments: Comments) {}

  @GetMapping()
  async list(
    @PathVariable() slug: string,
    @AuthenticationPrincipal() viewer?: Viewer,
  ): Promise<{ comments: CommentView[] }> {
    return { comments: await this.comments.list(slug, viewer) };
  }

  @PostMapping()
  async add(
    @PathVariable() slug: string,
    @RequestBody() body: { comment: NewComment },
    @AuthenticationPrincipal() viewer: Viewer,
  ): Promise<{ comment: CommentView }> {
    return { comment: await this.comments.add(slug, body.comment.body, viewer) };
  }

  @DeleteMapping('/{id}')
  @ResponseStatus(204)
  delete(@PathVariable() slug: string, @PathVariable() @Integer() id: number): Promise<void> {
    return this.comments.delete(slug, id);
  }
}
