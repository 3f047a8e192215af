import { invalidPaging } from './paging-error.js';

/** One key of a sort. */
export interface SortOrder {
  /** A mapped property, such as `lastName` or `author.username`. */
  readonly property: string;
  /** The default is `asc`. */
  readonly direction?: 'asc' | 'desc';
  readonly ignoreCase?: boolean;
}

/** The order of a query's results. */
export class Sort {
  /** The keys, most significant first. */
  readonly orders: readonly Required<SortOrder>[];

  private constructor(orders: readonly SortOrder[]) {
    this.orders = orders.map(({ property, direction = 'asc', ignoreCase = false }) => {
      if (typeof property !== 'string' || (direction !== 'asc' && direction !== 'desc'))
        throw invalidPaging("A sort key needs a property's name, and 'asc' or 'desc' as its direction.");
      return { property, direction, ignoreCase };
    });
  }

  /** Sorts by these keys. A name alone is ascending. */
  static by(...orders: readonly (string | SortOrder)[]): Sort {
    return new Sort(orders.map((order) => (typeof order === 'string' ? { property: order } : order)));
  }

  /** Asks for no order. */
  static unsorted(): Sort {
    return new Sort([]);
  }

  /** The same keys, all ascending. */
  ascending(): Sort {
    return new Sort(this.orders.map((order) => ({ ...order, direction: 'asc' })));
  }

  /** The same keys, all descending. */
  descending(): Sort {
    return new Sort(this.orders.map((order) => ({ ...order, direction: 'desc' })));
  }

  /** These keys, and then the other's. */
  and(other: Sort): Sort {
    return new Sort([...this.orders, ...other.orders]);
  }
}
