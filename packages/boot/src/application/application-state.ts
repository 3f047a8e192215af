import type { BeanFactory } from '@vernal/core';
import { ConditionReport } from '../conditions/condition-report.js';

/** A route, as `vernal routes` lists it. */
export interface RouteSummary {
  readonly methods: readonly string[];
  readonly pattern: string;
  /** `OwnerController.find` */
  readonly handler: string;
  readonly location: string;
}

/** What Boot knows of an application while its definitions are still being read, when nothing can be injected yet. */
export class ApplicationState {
  readonly conditions = new ConditionReport();
  /** The folders that packages are resolved from: the application's, then its starters'. */
  folders: readonly string[] = [process.cwd()];
  isWebApplication = false;
  readonly inspections: { routes: (() => readonly RouteSummary[])[] } = { routes: [] };

  routes(): RouteSummary[] {
    return this.inspections.routes.flatMap((list) => list());
  }
}

const states = new WeakMap<BeanFactory, ApplicationState>();

/** The state of the application that the factory belongs to. A context that Boot did not start has an empty one. */
export function stateOf(factory: BeanFactory): ApplicationState {
  if (!states.has(factory)) states.set(factory, new ApplicationState());
  return states.get(factory)!;
}

/** Adds to what `vernal routes` and the actuator list. `list` is called after the plan. */
export function addInspection(factory: BeanFactory, kind: 'routes', list: () => readonly RouteSummary[]): void {
  stateOf(factory).inspections[kind].push(list);
}
