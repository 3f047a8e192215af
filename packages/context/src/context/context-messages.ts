import type { ConfigurableBeanFactory, MessageSource } from '@vernal/core';
import { NoSuchMessageError } from '../messages/message-errors.js';
import { ResourceBundleMessageSource } from '../messages/resource-bundle-message-source.js';

const BEAN_NAME = 'messageSource';

/** A context's messages: those of its bean `messageSource`, and then those of its parent. */
export function contextMessages(factory: ConfigurableBeanFactory, parent: MessageSource | undefined): MessageSource {
  let empty: MessageSource | undefined;
  return {
    getMessage(code, args, locale, defaultMessage) {
      const own = factory.containsBeanDefinition(BEAN_NAME) ? factory.getBean<MessageSource>(BEAN_NAME) : undefined;
      if (!own || !parent)
        return (own ?? parent ?? (empty ??= new ResourceBundleMessageSource())).getMessage(
          code,
          args,
          locale,
          defaultMessage,
        );
      try {
        return own.getMessage(code, args, locale);
      } catch (error) {
        if (error instanceof NoSuchMessageError) return parent.getMessage(code, args, locale, defaultMessage);
        throw error;
      }
    },
  };
}
