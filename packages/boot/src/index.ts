export {
  ApplicationFailedEvent,
  ApplicationReadyEvent,
  ApplicationStartedEvent,
} from './application/application-events.js';
export { ApplicationAvailability, AvailabilityChangeEvent } from './application/availability.js';
export type { LivenessState, ReadinessState } from './application/availability.js';
export { BootApplication } from './application/boot-application.js';
export type { BootApplicationOptions } from './application/boot-application.js';
export { ApplicationRunner, CommandLineRunner } from './application/runners.js';
export { AutoConfiguration } from './autoconfigure/auto-configuration.js';
export type { AutoConfigurationOptions } from './autoconfigure/auto-configuration.js';
export {
  ConditionalOnBean,
  ConditionalOnExpression,
  ConditionalOnMissingBean,
  ConditionalOnMissingModule,
  ConditionalOnModule,
  ConditionalOnProperty,
  ConditionalOnSingleCandidate,
  ConditionalOnWebApplication,
} from './conditions/conditions.js';
export type { PropertyConditionOptions } from './conditions/conditions.js';
export { ApplicationArguments } from './config/application-arguments.js';
export { ExitCodeGenerator } from './process/exit-code.js';
export { Vernal } from './process/vernal.js';
export { ConfigurationProperties } from './properties/configuration-properties.js';
export { EnableConfigurationProperties } from './properties/properties-binder.js';
