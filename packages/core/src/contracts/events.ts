import { createAnnotation } from '../annotations/annotation.js';
import { CONTEXT_FEATURES } from '../stereotypes/capabilities.js';
import { coreToken, type TypeKey } from '../types/type-key.js';

/** Sends events to the listeners of a context and of its ancestors. */
export interface ApplicationEventPublisher {
  /**
   * Calls each listener in order and awaits it; the first error rejects the promise. A plain object has no class to
   * match by, so give its type: `publishEvent({ id }, typeOf<OrderPlaced>())`.
   */
  publishEvent<E>(event: E, type?: TypeKey<E>): Promise<void>;
}

/** The token of {@link ApplicationEventPublisher}. */
export const ApplicationEventPublisher = coreToken<ApplicationEventPublisher>('ApplicationEventPublisher');

/** A bean that hears every event of type `E`. */
export interface ApplicationListener<E = unknown> {
  onApplicationEvent(event: E): unknown;
}

/** The token of {@link ApplicationListener}. */
export const ApplicationListener = coreToken<ApplicationListener>('ApplicationListener');

/** What `@EventListener` can be given. */
export interface EventListenerOptions {
  /** The events to hear. The default is the type of the method's parameter. */
  readonly classes?: readonly TypeKey[];
  /** An expression that must be true for the method to be called. It sees `#event` and the parameter by name. */
  readonly condition?: string;
}

/** Calls a method for each event of its parameter's type. What the method returns is published in turn. */
export const EventListener = createAnnotation('EventListener', {
  targets: ['method'],
  requires: CONTEXT_FEATURES,
  value: (options: EventListenerOptions | (abstract new (...args: never[]) => unknown) = {}): EventListenerOptions =>
    typeof options === 'function' ? { classes: [options] } : options,
});

/** Beside `@EventListener`, decides when the listener is called. The publisher awaits what `deliver` returns. */
export const ListenerDelivery = createAnnotation('ListenerDelivery', {
  targets: ['method'],
  value: (deliver: (callListener: () => Promise<void>, event: unknown) => unknown) => deliver,
});
