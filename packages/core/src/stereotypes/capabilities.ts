import type { Capability } from '../annotations/annotation.js';

/** Claimed by every application context: what a bare bean factory does not do. */
export const CONTEXT_FEATURES: Capability = {
  name: 'an application context',
  remedy:
    'Register the class in an AnnotationConfigApplicationContext, or add <context:annotation-config/> to the XML.',
};
