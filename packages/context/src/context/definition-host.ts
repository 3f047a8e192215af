import type { BeanDefinition, Class, ConfigurableBeanFactory, Environment, NamespaceHandler } from '@vernal/core';
import type { ScanOptions } from '../scan/scan-options.js';

/** What a context offers to whatever loads definitions into it, such as the XML reader. */
export interface DefinitionHost {
  readonly factory: ConfigurableBeanFactory;
  readonly environment: Environment;
  /** The handlers given to the context's `registerNamespace`, by URI. */
  readonly namespaces: ReadonlyMap<string, NamespaceHandler>;
  /** Registers a definition that replaces any of the same name, and that no annotated class or method can replace. */
  override(name: string, definition: BeanDefinition): void;
  /** Registers a class as `@Import` would: once, however often it is asked for. */
  importClass(type: Class): void;
  /** Registers a class under its default name, which no other bean may have. */
  registerClass(type: Class): void;
  /** Registers the components in a folder and below. */
  scan(folder: URL, options?: ScanOptions): Promise<void>;
  /** Makes annotations take effect in a context that ignores them by default. */
  enableAnnotations(): void;
  /** Makes `${…}` in definitions resolve. With `ignoreUnresolvable`, a key that is not set is left as it stands. */
  enablePlaceholders(options?: { readonly ignoreUnresolvable?: boolean }): void;
}
