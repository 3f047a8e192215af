import { type Capability, Component, createAnnotation, type StereotypeDecorator, VernalError } from '@vernal/core';

export const PROPERTY_BINDING: Capability = {
  name: 'the binding of configuration properties',
  remedy: 'Start the application with Vernal.run, or put @EnableConfigurationProperties() on a configuration class.',
};

/** What `@ConfigurationProperties` records. */
export const BoundPrefix = createAnnotation('ConfigurationProperties', {
  targets: ['class', 'method'],
  requires: PROPERTY_BINDING,
  value: (prefix: string) => prefix,
});

/**
 * Makes a class a bean whose public fields are bound to the keys under a prefix, and checked. On a `@Bean` method it
 * binds the method's result.
 */
export function ConfigurationProperties(prefix: string): StereotypeDecorator {
  if (typeof prefix !== 'string' || !/^[a-z\d-]+(\.[a-z\d-]+)*$/.test(prefix)) {
    throw new VernalError(
      'ANNOTATION_MISUSED',
      `@ConfigurationProperties needs a prefix in lower case, such as 'mail' or 'shop.order-desk'.`,
    );
  }
  return (target, member, detail) => {
    BoundPrefix(prefix)(target, member, detail);
    if (member === undefined) Component()(target);
  };
}
