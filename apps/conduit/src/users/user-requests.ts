import { createAnnotation } from '@vernal/context';
import { Email, NotBlank, Pattern } from '@vernal/validation';
import { NotBlankIfGiven, Text } from '../api/text.js';

/** A username stands in URLs as one path segment. */
const Username = createAnnotation('Username', {
  implies: () => [
    Text(64),
    Pattern(/^[\p{L}\p{N}_](?:[\p{L}\p{M}\p{N}_ .@+'-]*[\p{L}\p{M}\p{N}_.])?$/u, {
      message: "must be letters and digits, with any of _ . @ + ' - or a space between them",
    }),
  ],
});

export class Credentials {
  @NotBlank() @Text(254) email!: string;
  @NotBlank() @Text(256) password!: string;
}

export class NewUser {
  @Username() username!: string;
  @NotBlank() @Email() @Text(254) email!: string;
  @NotBlank() @Text(256) password!: string;
}

export class UserChanges {
  @Username() username?: string;
  @NotBlankIfGiven() @Email() @Text(254) email?: string;
  @NotBlankIfGiven() @Text(256) password?: string;
  @Text(2000) bio?: string | null;
  @Text(2000) image?: string | null;
}
