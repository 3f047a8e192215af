import { ResourceBundleMessageSource } from '@vernal/context';

export default () => ({
  run: ({ input }) => new ResourceBundleMessageSource().getMessage('case', input.args, 'en-US', input.message),
});
