import { join } from 'node:path';
import { EnableAsync, EnableScheduling, ResourceBundleMessageSource } from '@vernal/context';
import { findBundleFiles } from '@vernal/context/internal';
import { Bean, type Environment, type MessageSource } from '@vernal/core';
import { ConditionalOnMissingBean } from '../conditions/conditions.js';
import { bindSettings } from '../properties/bind-configuration.js';
import { ConfigurationProperties } from '../properties/configuration-properties.js';
import { AutoConfiguration } from './auto-configuration.js';

/** Where messages are found. */
@ConfigurationProperties('vernal.messages')
export class MessageProperties {
  /** Message files under `resources/`, without a locale or an extension. If not set, it is `messages`, which need not exist. */
  basename?: string[];
  /** The locale outside a request. If not set, it is the system's. */
  defaultLocale?: string;
  /** Whether a missing message gives its code in place of an error. */
  useCodeAsDefaultMessage = false;
}

@AutoConfiguration({ order: -1000 })
export class MessageSourceAutoConfiguration {
  @Bean()
  @ConditionalOnMissingBean('messageSource')
  async messageSource(environment: Environment): Promise<MessageSource> {
    const { basename, ...options } = await bindSettings(MessageProperties, environment, { strict: true });
    const basenames = (basename ?? ['messages']).map((name) => join('resources', name));
    return new ResourceBundleMessageSource({
      ...options,
      basenames: basename ? basenames : basenames.filter((name) => findBundleFiles(name).size > 0),
    });
  }
}

@AutoConfiguration()
@EnableAsync()
@EnableScheduling()
export class TaskAutoConfiguration {}
