import { createAnnotation } from '@vernal/context';
import { createConstraint, Pattern, Size } from '@vernal/validation';

/** Text that fits its column on every database. PostgreSQL cannot store a NUL. */
export const Text = createAnnotation('Text', {
  value: (max: number) => max,
  implies: (max) => [Size({ max }), Pattern(/^[^\0]*$/, { message: 'must not hold a NUL character' })],
});

/** For a partial update, where `@NotBlank()` would also refuse a field that is left out. */
export const NotBlankIfGiven = createConstraint<string>('NotBlankIfGiven', {
  message: 'must not be blank',
  accepts: ['string'],
  isValid: (text) => text.trim() !== '',
});
