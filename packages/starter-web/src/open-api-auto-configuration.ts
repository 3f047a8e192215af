import {
  AutoConfiguration,
  ConditionalOnProperty,
  ConfigurationProperties,
  EnableConfigurationProperties,
} from '@vernal/boot';
import { EnableOpenApi } from '@vernal/web';

@ConfigurationProperties('vernal.openapi')
export class OpenApiProperties {
  /** Whether to serve an OpenAPI document of the controllers. */
  enabled = false;
  /** Where to serve it. */
  path = '/v3/api-docs';
  /** The title of the API. The default is `vernal.application.name`. */
  title?: string;
  /** The version of the API. */
  version = '0';
  /** What the API is for, in Markdown. */
  description?: string;
}

/** Checks the keys even while the document is off, so that a misspelt `enabled` is reported. */
@AutoConfiguration()
@EnableConfigurationProperties(OpenApiProperties)
export class OpenApiPropertiesAutoConfiguration {}

/** Serves the OpenAPI document when `vernal.openapi.enabled` is true. */
@AutoConfiguration()
@ConditionalOnProperty('vernal.openapi.enabled', { havingValue: 'true' })
@EnableOpenApi()
export class OpenApiAutoConfiguration {}
