import type { Capability } from '@vernal/core';

export const WEB_MVC: Capability = {
  name: 'request dispatching',
  remedy: 'Add @vernal/starter-web to the application, or put @EnableWebMvc() on a configuration class.',
};
