export * from '@vernal/core';
export { Async } from './background/async.js';
export { EnableAsync } from './background/enable-async.js';
export { EnableScheduling } from './background/enable-scheduling.js';
export { Scheduled } from './background/scheduled.js';
export type { ScheduledOptions } from './background/scheduled.js';
export { SchedulerLock } from './background/scheduler-lock.js';
export type { ScheduledRun, SchedulerLease } from './background/scheduler-lock.js';
export { MapPropertySource } from './environment/map-property-source.js';
export { PlaceholderResolutionError } from './environment/placeholders.js';
export { StandardEnvironment } from './environment/standard-environment.js';
export { loadPropertiesFile } from './files/properties-file.js';
export { NoSuchMessageError } from './messages/message-errors.js';
export { ResourceBundleMessageSource } from './messages/resource-bundle-message-source.js';
export type { MessageSourceOptions } from './messages/resource-bundle-message-source.js';
export {
  BeanDefinitionParsingError,
  BeanIsAbstractError,
  CannotLoadBeanClassError,
  XmlBeanDefinitionStoreError,
} from './xml/xml-errors.js';
