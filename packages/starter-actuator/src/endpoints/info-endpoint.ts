import { type ConfigurableBeanFactory, type Environment, type Type, typeOf } from '@vernal/core';
import { documentEndpoint, type Endpoint } from './endpoint.js';

/** A bean that adds to `/actuator/info`. */
export interface InfoContributor {
  /** Its keys are put at the top level of the reply. */
  contribute(): Record<string, unknown> | Promise<Record<string, unknown>>;
}

/** The token of {@link InfoContributor}. */
export const InfoContributor: Type<InfoContributor> = typeOf<InfoContributor>();

type Tree = Record<string, unknown>;

export function infoEndpoint(factory: ConfigurableBeanFactory, environment: Environment): Endpoint {
  return documentEndpoint(async () => {
    const info = {
      name: environment.getProperty('vernal.application.name'),
      node: process.versions.node,
      ...configuredInfo(environment),
    };
    for (const contributor of await factory.getOrderedBeans(InfoContributor))
      Object.assign(info, await contributor.contribute());
    return info;
  });
}

/** The keys under `info.`, nested as they would be in YAML. */
function configuredInfo(environment: Environment): Tree {
  const root: Tree = Object.create(null);
  const keys = [...environment.propertySources].flatMap((source) => [...source.keys()]);
  for (const key of keys.filter((each) => each.startsWith('info.')).reverse()) {
    const path = key.split('.').slice(1);
    const parent = path.slice(0, -1).reduce((tree, name) => {
      if (typeof tree[name] !== 'object') tree[name] = Object.create(null);
      return tree[name] as Tree;
    }, root);
    parent[path.at(-1)!] = environment.getProperty(key);
  }
  return root;
}
