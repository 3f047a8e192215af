import type { Pageable } from './pageable.js';

/** Part of a query's results, which knows whether more follow but not how many. */
export class Slice<T> {
  readonly content: T[];
  /** Which page this is, counted from 0. */
  readonly number: number;
  /** How many results were asked for. */
  readonly size: number;
  readonly first: boolean;
  readonly last: boolean;

  constructor(content: T[], pageable: Pageable, hasNext: boolean) {
    this.content = content;
    this.number = pageable.pageNumber;
    this.size = pageable.pageSize;
    this.first = pageable.offset === 0;
    this.last = !hasNext;
  }

  /** Whether more results follow. */
  hasNext(): boolean {
    return !this.last;
  }

  /** Whether results were skipped to reach these. */
  hasPrevious(): boolean {
    return !this.first;
  }

  /** The same part, with each result converted. */
  map<U>(convert: (item: T, index: number) => U): Slice<U> {
    const copy = Object.create(Object.getPrototypeOf(this) as object) as Slice<U>;
    return Object.assign(copy, this, { content: this.content.map(convert) });
  }
}

/** Part of a query's results, with the count of them all. */
export class Page<T> extends Slice<T> {
  readonly totalElements: number;
  readonly totalPages: number;

  constructor(content: T[], pageable: Pageable, totalElements: number) {
    super(content, pageable, pageable.offset + pageable.pageSize < totalElements);
    this.totalElements = totalElements;
    this.totalPages = Math.ceil(totalElements / pageable.pageSize);
  }

  /** The same page, with each result converted. */
  override map<U>(convert: (item: T, index: number) => U): Page<U> {
    return super.map(convert) as Page<U>;
  }
}

/** Reads one page. The count is not asked for when the page itself tells it. */
export async function toPage<T>(content: T[], pageable: Pageable, count: () => Promise<number>): Promise<Page<T>> {
  const reachedEnd = content.length < pageable.pageSize && (content.length > 0 || pageable.offset === 0);
  return new Page(content, pageable, reachedEnd ? pageable.offset + content.length : await count());
}
