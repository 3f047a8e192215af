import type { ApplicationContext } from '@vernal/core';

/** Something that happened to a context. A parent hears its children's too, so check `context`. */
export abstract class ApplicationContextEvent {
  constructor(readonly context: ApplicationContext) {}
}

/** Every eager singleton exists, and the `Lifecycle` beans have started. */
export class ContextRefreshedEvent extends ApplicationContextEvent {}

/** The context is about to stop its `Lifecycle` beans and destroy its singletons. */
export class ContextClosedEvent extends ApplicationContextEvent {}
