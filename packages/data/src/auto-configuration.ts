import { createRequire } from 'node:module';
import { type Class, Configuration, Import } from '@vernal/core';
import { EnableRepositories } from './repository/enable-repositories.js';

/** `@vernal/web` is an optional peer, so what needs it is loaded only if it is installed. */
async function selectImports(): Promise<Class[]> {
  try {
    createRequire(import.meta.url).resolve('@vernal/web/package.json');
  } catch {
    return [];
  }
  return [(await import('./web/paging-resolver.js')).PagingResolver];
}

/** What Boot applies when this package is among an application's dependencies. */
@Configuration()
@EnableRepositories()
@Import({ selectImports })
export default class DataAutoConfiguration {}
