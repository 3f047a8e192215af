import { createConstraint, Integer, Max, Min, NotBlank, Size } from '@vernal/validation';
import { NotBlankIfGiven, Text } from '../api/text.js';

const Tags = createConstraint<string[]>('Tags', {
  message: 'must hold tags of at most 64 characters, with no control characters',
  isValid: (tags) => tags.every((tag) => tag.length <= 64 && !/\p{Cc}/u.test(tag)),
});

export class NewArticle {
  @NotBlank() @Text(255) title!: string;
  @NotBlank() @Text(2000) description!: string;
  @NotBlank() @Text(100_000) body!: string;
  @Size({ max: 20 }) @Tags() tagList?: string[];
}

export class ArticleChanges {
  @NotBlankIfGiven() @Text(255) title?: string;
  @NotBlankIfGiven() @Text(2000) description?: string;
  @NotBlankIfGiven() @Text(100_000) body?: string;
  @Size({ max: 20 }) @Tags() tagList?: string[];
}

export class Paging {
  @Integer() @Min(0) offset = 0;
  @Integer() @Min(1) @Max(1000) limit = 20;
}

export class ArticleSearch extends Paging {
  @Text(255) tag?: string;
  @Text(255) author?: string;
  @Text(255) favorited?: string;
}
