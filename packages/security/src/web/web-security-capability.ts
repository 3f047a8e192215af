import type { Capability } from '@vernal/core';

export const WEB_SECURITY: Capability = {
  name: 'web security',
  remedy: 'Add @vernal/starter-security to the application, or put @EnableWebSecurity() on a configuration class.',
};
