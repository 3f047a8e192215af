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
export { Conditional, Profile } from './configuration/conditional.js';
export type { Condition, ConditionContext } from './configuration/conditional.js';
export { ComponentScan, ImportResource, PropertySource } from './configuration/configuration-annotations.js';
export type { ComponentScanOptions } from './configuration/configuration-annotations.js';
export { AnnotationConfigApplicationContext } from './context/annotation-config-application-context.js';
export type { ContextOptions } from './context/generic-application-context.js';
export { ApplicationContextEvent, ContextClosedEvent, ContextRefreshedEvent } from './events/context-events.js';
export type { ScanOptions, TypeFilter } from './scan/scan-options.js';
export { ClassPathXmlApplicationContext } from './xml/class-path-xml-application-context.js';
