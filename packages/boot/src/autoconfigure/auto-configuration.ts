import { type Annotation, type Class, Configuration, createAnnotation, reflectClass, VernalError } from '@vernal/core';

/** Where an auto-configuration comes among the others. A class is given by name to spare importing its package. */
export interface AutoConfigurationOptions {
  readonly before?: readonly (Class | string)[];
  readonly after?: readonly (Class | string)[];
  /** Lower comes first, where `before` and `after` leave a choice. The default is 0. */
  readonly order?: number;
}

/** Marks a starter's configuration. It is read after all of the application's own, so its beans can be defaults. */
export const AutoConfiguration: Annotation<AutoConfigurationOptions, [options?: AutoConfigurationOptions]> =
  createAnnotation('AutoConfiguration', {
    targets: ['class'],
    inherited: false,
    value: (options: AutoConfigurationOptions = {}) => options,
    implies: () => [Configuration()],
  });

/** Sorts by name, then by `order`, and then moves each class behind those that must come before it. */
export function sortAutoConfigurations(classes: readonly Class[]): Class[] {
  const nodes = [...new Set(classes)]
    .map((type) => ({ type, name: reflectClass(type).name, ...reflectClass(type).annotations.get(AutoConfiguration) }))
    .sort((a, b) => (a.order ?? 0) - (b.order ?? 0) || Number(a.name > b.name) - Number(a.name < b.name));
  type Node = (typeof nodes)[number];
  const lists = (list: Node['before'], { type, name }: Node): boolean =>
    !!list?.some((each) => each === type || each === name);
  const sorted = new Set<Class>();
  const place = (node: Node, path: readonly Node[]): void => {
    if (sorted.has(node.type)) return;
    if (path.includes(node)) {
      const cycle = [...path.slice(path.indexOf(node)), node].map(({ name }) => name).join(' after ');
      throw new VernalError(
        'AUTO_CONFIGURATION_CYCLE',
        `Auto-configurations are ordered in a circle: ${cycle}.\n\nRemove one before or after.`,
      );
    }
    for (const other of nodes) if (lists(node.after, other) || lists(other.before, node)) place(other, [...path, node]);
    sorted.add(node.type);
  };
  for (const node of nodes) place(node, []);
  return [...sorted];
}
