import type { VernalError } from '../errors/vernal-error.js';
import type { Class } from '../types/description.js';
import type { SourceLocation } from '../types/location.js';
import type { BeanDefinition } from './bean-definition.js';
import type { ConfigurableBeanFactory } from './configurable-bean-factory.js';

/** An element of a bean file. */
export interface XmlElement {
  readonly namespace: string;
  /** The name without its prefix. */
  readonly name: string;
  /** The attributes that have no prefix. */
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: readonly XmlElement[];
  readonly text: string;
  readonly location: SourceLocation;
}

/** What a namespace handler can do while a file is read. */
export interface XmlReaderContext {
  readonly factory: ConfigurableBeanFactory;
  /** Registers a definition, under a generated name if none is given. Returns the name. */
  register(definition: BeanDefinition, name?: string): string;
  /** Registers a class as `@Import` would: once, however often it is asked for. */
  importClass(type: Class): void;
  /** Loads a class named as in `class="model.Car"` or `class="some-package#Name"`. */
  loadClass(name: string, element: XmlElement): Promise<Class>;
  /** Throws for an attribute or child element that is not listed. An attribute whose name ends in `!` is required. */
  expect(element: XmlElement, attributes: readonly string[], children?: readonly string[]): void;
  /** An error that names the element's file and line. */
  error(element: XmlElement, problem: string): VernalError;
}

/**
 * Reads the elements of one XML namespace. Pass it to a context's `registerNamespace`, or make it the default export of
 * a module that your package names in package.json: `"vernal": { "xmlNamespaces": { "<uri>": "./dist/handler.js" } }`.
 */
export interface NamespaceHandler {
  /** Called for each element of the namespace that stands directly in `<beans>`. */
  parse(element: XmlElement, context: XmlReaderContext): void | Promise<void>;
}
