import { createAnnotation, type StereotypeDecorator } from '../annotations/annotation.js';
import { Component } from './component.js';
import { Qualifier } from './injection-annotations.js';

const NamedComponent = createAnnotation<string>('Named', { inherited: false, implies: (name) => [Component(name)] });

/** On a class, the same as `@Component(name)`. Anywhere else, the same as `@Qualifier(name)`. */
export function Named(name?: string): StereotypeDecorator {
  return (target, member, detail) => {
    const onClass = member === undefined && detail === undefined;
    (onClass ? NamedComponent(name) : Qualifier(name))(target, member, detail);
  };
}
