import type { Class } from '@vernal/core';
import { type DataSource, InvalidDataAccessApiUsageError } from '@vernal/jdbc';
import type { EntityModel } from '../entity/entity-model.js';
import type { FetchPlan } from '../entity/property-path.js';
import { EntityStore } from '../store/entity-store.js';

/** What was worked out about a repository's class when it was implemented. */
export interface RepositoryPlan {
  readonly entity: EntityModel;
  /** What its finders load by default. */
  readonly graph: FetchPlan;
}

interface State extends RepositoryPlan {
  readonly store: EntityStore;
}

// Kept beside the objects, so that a repository inherits no members that its author could collide with.
const plans = new WeakMap<Class, RepositoryPlan>();
const states = new WeakMap<object, State>();

export function registerPlan(implementation: Class, plan: RepositoryPlan): void {
  plans.set(implementation, plan);
}

/** A repository keeps the first data source that it is given. */
export function connect(repository: object, dataSource: DataSource): void {
  if (states.has(repository)) return;
  for (let type: unknown = repository.constructor; type; type = Object.getPrototypeOf(type)) {
    const plan = plans.get(type as Class);
    if (plan) return void states.set(repository, { ...plan, store: new EntityStore(plan.entity, dataSource) });
  }
  throw notReady(repository);
}

export function stateOf(repository: object): State {
  const state = states.get(repository);
  if (!state) throw notReady(repository);
  return state;
}

function notReady(repository: object): InvalidDataAccessApiUsageError {
  return new InvalidDataAccessApiUsageError(
    `This ${repository.constructor.name} has no database.\n\n` +
      'Get it from a context, or from createRepository(), and do not query from its constructor.',
  );
}
