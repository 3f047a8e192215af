import { ConfigurationProperties } from '@vernal/boot';
import { Duration } from '@vernal/core';

export type EndpointId = 'health' | 'info' | 'prometheus' | 'beans' | 'mappings' | 'conditions' | 'env' | 'loggers';

export class Exposure {
  /** The endpoints that are served, or `*` for all. */
  include: (EndpointId | '*')[] = ['health'];
  /** The endpoints that are not served, whatever is included. */
  exclude: (EndpointId | '*')[] = [];
}

export class WebEndpoints {
  /** The path that the endpoints are under. */
  basePath = '/actuator';
  exposure = new Exposure();
}

export class HealthSettings {
  /** Whether the reply lists each indicator with its details. */
  showDetails: 'never' | 'always' = 'never';
  /** How long an indicator may take before it counts as down. */
  timeout: Duration = Duration.of('5s');
  /** Groups of indicators, each served at `/health/<name>`. `liveness` and `readiness` always exist. */
  group: Record<
    string,
    {
      /** The indicators in the group. If not set, `liveness` has `livenessState` alone, and any other group has all. */
      include?: string[];
      /** The indicators that are left out of the group. */
      exclude?: string[];
    }
  > = {};
}

export class EnvSettings {
  /** Whether `/env` shows values. Those that look like secrets stay masked even so. */
  showValues: 'never' | 'always' = 'never';
}

export class ManagementServerSettings {
  /** A port for the endpoints alone. If not set, they share the application's. `-1` serves them nowhere. */
  port?: number;
  /** The address that this port listens on. If not set, it is `server.address`. */
  address?: string;
}

export class TracingSettings {
  /** Whether spans are made when an OpenTelemetry SDK is registered. */
  enabled = true;
}

/** What the actuator serves, and where. */
@ConfigurationProperties('management')
export class ManagementProperties {
  endpoints = { web: new WebEndpoints() };
  endpoint = { health: new HealthSettings(), env: new EnvSettings() };
  server = new ManagementServerSettings();
  tracing = new TracingSettings();
}

export function isExposed({ endpoints, server }: ManagementProperties, id: EndpointId): boolean {
  const lists = (ids: readonly string[]): boolean => ids.includes(id) || ids.includes('*');
  const { include, exclude } = endpoints.web.exposure;
  return server.port !== -1 && lists(include) && !lists(exclude);
}
