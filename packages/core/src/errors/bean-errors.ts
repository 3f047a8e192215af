import { VernalError } from './vernal-error.js';

/** A scoped bean was used where its scope is not active. A scope throws it; the factory adds the bean's name. */
export class ScopeNotActiveError extends VernalError {
  constructor(
    readonly scope: string,
    readonly beanName: string,
    remedy: string,
  ) {
    super(
      'SCOPE_NOT_ACTIVE',
      `The bean '${beanName}' has the scope '${scope}', which is not active here.\n\n${remedy}`,
    );
  }
}
