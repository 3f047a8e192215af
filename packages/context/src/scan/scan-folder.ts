import { statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { type Class, type ClassModel, Component, reflectClass, VernalError } from '@vernal/core';
import { isAssignable, toType } from '@vernal/core/internal';
import { findClasses } from './discovery/find-classes.js';
import type { ScanOptions, TypeFilter } from './scan-options.js';

/** The classes in a folder and below that the options select, in path order. */
export async function scanFolder(folder: URL, options: ScanOptions, origin?: Class): Promise<Class[]> {
  const path = fileURLToPath(folder).replace(/[\\/]$/, '');
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
    const message = `${path} cannot be scanned, since it is not a folder. For a file's own, give new URL('.', import.meta.url).`;
    throw new VernalError('SCAN_FOLDER_MISSING', message);
  }
  const { includeFilters = [], excludeFilters = [], useDefaultFilters = true } = options;
  const classes = await findClasses({ folder, origin, undecorated: includeFilters.length > 0 });
  return classes.filter((type) => {
    const model = reflectClass(type);
    if (excludeFilters.some((filter) => selects(filter, model))) return false;
    const isComponent = model.annotations.has(Component);
    if (isComponent && useDefaultFilters) return true;
    return (isComponent || !model.abstract) && includeFilters.some((filter) => selects(filter, model));
  });
}

function selects(filter: TypeFilter, model: ClassModel): boolean {
  if ('annotation' in filter) return model.annotations.has(filter.annotation);
  if ('pattern' in filter) return model.name.search(filter.pattern) >= 0;
  if ('matches' in filter) return filter.matches(model);
  const required = toType(filter.assignableTo);
  const provided = model.annotations.get(Component)?.provides ?? [];
  return [model.type, ...provided.map(toType)].some((type) => isAssignable(type, required));
}
